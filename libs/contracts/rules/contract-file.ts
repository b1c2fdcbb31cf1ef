/** The checks of a contract file that need nothing but the file. */
import { check, type Entry, fieldProblem, type Problem, quoted } from '#basics';
import { customerSchema } from '#parties/rules';
import type { Contract } from './contract';
import { type ContractInput, contractOf, contractInputSchema } from './contract-input';

const MAX_PROBLEMS_PER_ENTRY = 5;

type Place = Omit<Entry, 'value'>;

export interface ContractEntry extends Place {
  readonly contract: Contract;
  readonly customer: ContractInput['customer'];
  readonly recipient: Pick<ContractInput, 'reference' | 'invoiceAddress'>;
}

/** A contract's problem as one of the whole file. */
export function problemAt({ place, path = [] }: Place, problem: Problem): Problem {
  return { code: problem.code, path: [...path, ...problem.path], message: `${place}: ${problem.message}` };
}

const DETAILS = customerSchema.keyof().options;
/** These mean the same with or without their spaces and hyphens. */
const NUMBERS = ['orgNumber', 'vatNumber', 'bankgiro', 'postalCode'];

function comparable(field: string, detail: unknown): string {
  return JSON.stringify({ [field]: detail }, (key, value: unknown) =>
    typeof value === 'string' && NUMBERS.includes(key) ? value.replace(/[ -]/g, '') : value,
  );
}

/** Finds each detail that has two values among one customer's entries. A detail that is left out agrees with any. */
export function* conflictingDetails(ofCustomer: readonly ContractEntry[]): Generator<Problem> {
  for (const field of ofCustomer.length > 1 ? DETAILS : []) {
    const [first, ...later] = ofCustomer.filter(({ customer }) => customer[field] !== undefined);
    if (!first) continue;
    const stated = comparable(field, first.customer[field]);
    const other = later.find(({ customer }) => comparable(field, customer[field]) !== stated);
    const cause = `customer ${quoted(first.customer.id)} has another in ${first.place}`;
    if (other) yield problemAt(other, fieldProblem('inconsistent', ['customer', field], cause));
  }
}

export function parseContract({ place, path, value }: Entry): ContractEntry | { problems: Problem[] } {
  const { id } = (value ?? {}) as { id?: unknown };
  const at = { place: id === undefined ? place : `${place}, contract ${quoted(id)}`, path };
  const result = check(contractInputSchema, value);
  if ('problems' in result)
    return { problems: result.problems.slice(0, MAX_PROBLEMS_PER_ENTRY).map((problem) => problemAt(at, problem)) };
  const { customer, reference, invoiceAddress } = result.data;
  return { ...at, contract: contractOf(result.data), customer, recipient: { reference, invoiceAddress } };
}

/** A sole trader is both a business and a consumer, so that is allowed. It gets a warning since it is often a slip. */
export function mixedCustomerWarning(ofCustomer: readonly ContractEntry[]): string | undefined {
  const [business, consumer] = [true, false].map((is) => ofCustomer.find(({ customer }) => customer.business === is));
  if (!business || !consumer) return undefined;
  return `customer ${quoted(business.customer.id)} is a business in ${business.place} but a consumer in ${consumer.place}, and each contract is billed as it says`;
}
