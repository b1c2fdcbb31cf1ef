/** A customer has one set of details, however many of a file's contracts state them. */
import { groupBy, quoted } from '#basics';
import { partySchema } from '#parties/rules';
import type { ContractInput } from './contract-input';

interface Mention {
  readonly place: string;
  readonly customer: ContractInput['customer'];
}

const DETAILS = partySchema.keyof().options;
/** These mean the same with or without their spaces and hyphens. */
const NUMBERS = ['orgNumber', 'vatNumber', 'bankgiro', 'postalCode'];

function comparable(field: string, detail: unknown): string {
  return JSON.stringify({ [field]: detail }, (key, value: unknown) =>
    typeof value === 'string' && NUMBERS.includes(key) ? value.replace(/[ -]/g, '') : value,
  );
}

/** Each detail that is given two values for one customer, with both places. One that is left out agrees with any. */
export function* disagreements(mentions: readonly Mention[]): Generator<string> {
  for (const [id, ofCustomer] of groupBy(mentions, ({ customer }) => customer.id)) {
    for (const field of ofCustomer.length > 1 ? DETAILS : []) {
      const [first, ...later] = ofCustomer.filter(({ customer }) => customer[field] !== undefined);
      if (!first) continue;
      const stated = comparable(field, first.customer[field]);
      const other = later.find(({ customer }) => comparable(field, customer[field]) !== stated);
      if (other) yield `${other.place}: customer.${field}: customer ${quoted(id)} has another in ${first.place}`;
    }
  }
}

/**
 * Warns of each customer who is given as both a business and a consumer. That is allowed, since a sole trader is both
 * and each contract keeps its own value, but it is more often a slip.
 */
export function* mixedCustomers(mentions: readonly Mention[]): Generator<string> {
  for (const [id, ofCustomer] of groupBy(mentions, ({ customer }) => customer.id)) {
    const [business, consumer] = [true, false].map((is) => ofCustomer.find(({ customer }) => customer.business === is));
    if (business && consumer)
      yield `customer ${quoted(id)} is a business in ${business.place} but a consumer in ${consumer.place}, and each contract is billed as it says`;
  }
}
