import { z } from 'zod';
import { passesLuhn } from '#basics';
import { type EventReference, EventType } from '#event-store/rules';
import {
  orNumber,
  type Party,
  partyDetailsSchema,
  partySchema,
  postalAddressInput,
  postalAddressSchema,
} from './party';

const PREFIX = 'customer-';

const { shape } = partyDetailsSchema;

/** A customer's details as a user gives them. */
export const customerSchema = partySchema.extend({
  delivery: shape.delivery.nullable(),
  collective: shape.collective.nullable(),
});

/** How a customer wants one contract's documents marked and addressed, where that is not as all its others. */
export const recipientSchema = z.object({ reference: shape.reference, invoiceAddress: postalAddressSchema.optional() });
export type Recipient = Readonly<z.infer<typeof recipientSchema>>;

/** The same as a user gives it. A field that is left out stays as it was, and a null clears it. */
export const recipientInput = z.object({
  reference: orNumber(shape.reference.unwrap()).nullish(),
  invoiceAddress: postalAddressInput.nullish(),
});

/** No other stream holds a customer's name or address, so that they can be erased. */
export function customerStream(customer: string): string {
  return PREFIX + customer;
}

export function isCustomerStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

/** Documents refer to this event by its hash. Once the salt is erased, nobody can test a guessed name against that. */
export const CustomerDescribed = new EventType<{ salt: string; details: Party }>('CustomerDescribed');

/** It is in the customer's stream too, so that an erasure reaches it. */
export const RecipientSet = new EventType<{ salt: string; contract: string; recipient: Recipient }>('RecipientSet');

/** The stream's earlier events are removed. Their last hash is kept, so that this event's own can still be checked. */
export const CustomerErased = new EventType<{ previousHash: string }>('CustomerErased');

export interface CustomerVersion {
  readonly reference: EventReference;
  /** Null once erased. */
  readonly details: Party | null;
}

export interface RecipientVersion extends Recipient {
  readonly pin: EventReference;
}

/** The fields that an e-invoice needs and the customer has not given. A consumer gets none, and needs only an address. */
export function customerLacks(customer: Party, business: boolean, sellsWithVat: boolean): string[] {
  const isReachable = customer.endpoint ?? (customer.address?.country === 'SE' && passesLuhn(customer.orgNumber ?? ''));
  return [
    customer.address ? [] : 'address',
    business && !isReachable ? 'endpoint or valid Swedish orgNumber' : [],
    business && !customer.reference ? 'reference' : [],
    sellsWithVat && !customer.vatNumber ? 'vatNumber' : [],
  ].flat();
}
