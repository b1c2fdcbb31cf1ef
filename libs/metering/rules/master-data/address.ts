import { EventType } from '#event-store/rules';

export interface PointAddress {
  readonly street: string;
  readonly postalCode: string;
  readonly city: string;
  readonly country: string;
}

const PREFIX = 'address-';

/** A point's address tells where a person lives, so it has a stream of its own that can be erased. */
export function addressStream(point: string): string {
  return PREFIX + point;
}

export function isAddressStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

/** Once the salt is erased, nobody can test a guessed address against this event's hash. */
export const AddressSet = new EventType<{ salt: string; address: PointAddress }>('AddressSet');

/** The stream's earlier events are removed. Their last hash is kept, so that this event's own can still be checked. */
export const AddressErased = new EventType<{ previousHash: string }>('AddressErased');
