/** The checks of a contract file that need nothing but the file. */
import { check, type Entry, fieldProblem, groupBy, grouped, type Problem, quoted, ValidationError } from '#basics';
import { customerSchema } from '#parties/rules';
import type { Contract } from './contract';
import { type ContractInput, contractOf, contractInputSchema } from './contract-input';

/** A file's contracts are checked against each other, so all of them are in memory at once. */
const MAX_CONTRACTS = 200_000;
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

/** Finds each detail that has two values for one customer. A detail that is left out agrees with any. */
function* conflictingDetails(entries: Iterable<ContractEntry>): Generator<Problem> {
  for (const [id, ofCustomer] of groupBy(entries, ({ customer }) => customer.id)) {
    for (const field of ofCustomer.length > 1 ? DETAILS : []) {
      const [first, ...later] = ofCustomer.filter(({ customer }) => customer[field] !== undefined);
      if (!first) continue;
      const stated = comparable(field, first.customer[field]);
      const other = later.find(({ customer }) => comparable(field, customer[field]) !== stated);
      const cause = `customer ${quoted(id)} has another in ${first.place}`;
      if (other) yield problemAt(other, fieldProblem('inconsistent', ['customer', field], cause));
    }
  }
}

export function parseContracts(entries: readonly Entry[]): ContractEntry[] {
  if (entries.length > MAX_CONTRACTS)
    throw new ValidationError('limit-exceeded', `holds more than ${grouped(MAX_CONTRACTS)} contracts: split it`);
  const problems: Problem[] = [];
  const byId = new Map<string, ContractEntry>();
  for (const { place, path, value } of entries) {
    const { id } = (value ?? {}) as { id?: unknown };
    const at = { place: id === undefined ? place : `${place}, contract ${quoted(id)}`, path };
    const result = check(contractInputSchema, value);
    if ('problems' in result) {
      problems.push(...result.problems.slice(0, MAX_PROBLEMS_PER_ENTRY).map((problem) => problemAt(at, problem)));
      continue;
    }
    const { customer, reference, invoiceAddress } = result.data;
    const twin = byId.get(result.data.id);
    if (twin) problems.push(problemAt(at, fieldProblem('duplicate', ['id'], `is given twice, first in ${twin.place}`)));
    else
      byId.set(result.data.id, {
        ...at,
        contract: contractOf(result.data),
        customer,
        recipient: { reference, invoiceAddress },
      });
  }
  for (const problem of conflictingDetails(byId.values())) problems.push(problem);
  if (problems.length > 0) throw new ValidationError(problems);
  return [...byId.values()];
}

/** A sole trader is both a business and a consumer, so that is allowed. It gets a warning since it is often a slip. */
export function* mixedCustomers(entries: readonly ContractEntry[]): Generator<string> {
  for (const [id, ofCustomer] of groupBy(entries, ({ customer }) => customer.id)) {
    const [business, consumer] = [true, false].map((is) => ofCustomer.find(({ customer }) => customer.business === is));
    if (business && consumer)
      yield `customer ${quoted(id)} is a business in ${business.place} but a consumer in ${consumer.place}, and each contract is billed as it says`;
  }
}
