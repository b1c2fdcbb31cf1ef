import { EventType } from '#event-store/rules';
import type { Party } from './party';

const CUSTOMER_PREFIX = 'customer-';

/** The only place that holds a customer's name and address. */
export function customerStream(customer: string): string {
  return CUSTOMER_PREFIX + customer;
}

export function isCustomerStream(stream: string): boolean {
  return stream.startsWith(CUSTOMER_PREFIX);
}

/** The salt goes into the event's hash, which documents pin. Once it is erased, no guess at a name can be tested. */
export const CustomerDescribed = new EventType<{ salt: string; details: Party }>('CustomerDescribed');

/** All before it in the stream is then removed. It keeps the last hash of that, which its own hash covers. */
export const CustomerErased = new EventType<{ previousHash: string }>('CustomerErased');
