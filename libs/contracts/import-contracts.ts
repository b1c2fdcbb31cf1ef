import { randomBytes } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import {
  type Caller,
  check,
  chunks,
  type Entry,
  groupBy,
  grouped,
  indexBy,
  MAX_PROBLEMS,
  quoted,
  unique,
  ValidationError,
} from '#basics';
import {
  emptyStream,
  type EventReference,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  retryOnConflict,
  type Sql,
  Store,
} from '#event-store';
import { CustomerDescribed, customerStream, loadCustomers, updated } from '#parties';
import { loadPriceList } from '#tariffs';
import { loadContracts, registerHead } from './contracts.projection';
import type { Contract, RegisteredContract } from './rules/contract';
import { encodeContract } from './rules/contract-codec';
import { type ContractInput, contractOf, contractSchema } from './rules/contract-input';
import { disagreements, mixedCustomers } from './rules/disagreements';
import { ContractRegistered } from './rules/events';
import { faultsOf, pointFaults } from './rules/refusals';

/** A file's contracts are held against each other, so all of them are in memory at once. */
export const MAX_CONTRACTS = 200_000;
const BATCH = 1000;

export interface ContractsImported {
  readonly added: number;
  readonly amended: number;
  readonly unchanged: number;
  /** Customers who are new, or have new details. */
  readonly customers: number;
  /** The first few things that were accepted but may be mistakes. Absent if there are none. */
  readonly warnings?: readonly string[];
}

/** Adds or amends contracts by id. If one is refused, none is stored. */
export class ImportContracts extends Command<ContractsImported> {
  constructor(
    readonly entries: readonly Entry[],
    readonly caller: Caller,
  ) {
    super();
  }
}

interface Given {
  readonly place: string;
  readonly contract: Contract;
  readonly customer: ContractInput['customer'];
}

function read(entries: readonly Entry[]): Given[] {
  if (entries.length > MAX_CONTRACTS)
    throw new ValidationError('TODO', `holds more than ${grouped(MAX_CONTRACTS)} contracts: split it`);
  const problems: string[] = [];
  const given = new Map<string, Given>();
  for (const entry of entries) {
    const { id } = (entry.value ?? {}) as { id?: unknown };
    const place = id === undefined ? entry.place : `${entry.place}, contract ${quoted(id)}`;
    const result = check(contractSchema, entry.value);
    if ('problems' in result) {
      problems.push(...result.problems.slice(0, 5).map((problem) => `${place}: ${problem.message}`));
      continue;
    }
    const twin = given.get(result.data.id);
    if (twin) problems.push(`${place}: id: is given twice, first in ${twin.place}`);
    else given.set(result.data.id, { place, contract: contractOf(result.data), customer: result.data.customer });
  }
  for (const problem of disagreements([...given.values()])) problems.push(problem);
  if (problems.length > 0) throw new ValidationError('TODO', problems);
  return [...given.values()];
}

function isUnchanged(contract: Contract, known: RegisteredContract | undefined): boolean {
  return known !== undefined && encodeContract(known, known.pin) === encodeContract(contract, known.pin);
}

interface Plan {
  readonly head: EventReference;
  /** The contracts to register, point by point. */
  readonly points: Contract[][];
  readonly added: number;
}

async function plan(sql: Sql, given: readonly Given[], { progress }: Caller): Promise<Plan> {
  const prices = await loadPriceList(sql);
  const problems: string[] = [];
  const points: Contract[][] = [];
  let [added, checked] = [0, 0];
  for (const batch of chunks([...groupBy(given, ({ contract }) => contract.meteringPoint)], BATCH)) {
    const known = indexBy(
      await loadContracts(
        sql,
        'id',
        batch.flatMap(([, onPoint]) => onPoint.map(({ contract }) => contract.id)),
      ),
      ({ id }) => id,
    );
    const standing = groupBy(
      await loadContracts(
        sql,
        'point',
        batch.map(([point]) => point),
      ),
      ({ meteringPoint }) => meteringPoint,
    );
    for (const [point, onPoint] of batch) {
      const changed = onPoint.filter(({ contract }) => !isUnchanged(contract, known.get(contract.id)));
      for (const { place, contract } of changed) {
        for (const cause of faultsOf(contract, known.get(contract.id), prices)) problems.push(`${place}: ${cause}`);
        if (!known.has(contract.id)) added++;
      }
      const places = new Map(changed.map(({ place, contract }) => [contract.id, place]));
      const after = [
        ...(standing.get(point) ?? []).filter(({ id }) => !places.has(id)),
        ...changed.map(({ contract }) => contract),
      ];
      for (const { contracts, cause } of pointFaults(after, prices)) {
        const blamed = contracts.find(({ id }) => places.has(id));
        if (blamed)
          problems.push(
            `${places.get(blamed.id) ?? ''}: ${blamed === contracts[0] ? '' : `contract ${quoted(contracts[0]?.id)}: `}${cause}`,
          );
      }
      if (changed.length > 0) points.push(changed.map(({ contract }) => contract));
      checked += onPoint.length;
    }
    progress?.('contracts checked', checked, given.length);
  }
  if (problems.length > 0) throw new ValidationError('TODO', problems);
  return { head: await registerHead(sql), points, added };
}

@CommandHandler(ImportContracts)
export class ImportContractsHandler implements ICommandHandler<ImportContracts> {
  constructor(private readonly store: Store) {}

  async execute({ entries, caller }: ImportContracts): Promise<ContractsImported> {
    const given = read(entries);
    const result = await retryOnConflict(async () => {
      const planned = await this.store.read((sql) => plan(sql, given, caller), caller.progress);
      // Customers go first, so that no contract is ever without one.
      const customers = await this.describeCustomers(given, caller);
      const registered = await this.register(planned, caller);
      return {
        added: planned.added,
        amended: registered - planned.added,
        unchanged: given.length - registered,
        customers,
      };
    });
    await this.store.readModels.catchUp(caller.progress);
    const warnings = [...mixedCustomers(given)].slice(0, MAX_PROBLEMS);
    return warnings.length > 0 ? { ...result, warnings } : result;
  }

  private async describeCustomers(given: readonly Given[], caller: Caller): Promise<number> {
    const stamp = this.store.stamp(caller);
    let count = 0;
    for (const batch of chunks([...groupBy(given, ({ customer }) => customer.id)], BATCH)) {
      const versionsOf = await loadCustomers(this.store.readModels.db, unique(batch.map(([id]) => id)));
      const events = batch.flatMap(([customer, mentions]) => {
        const last = versionsOf(customer).at(-1);
        let details = last?.details ?? undefined;
        for (const {
          customer: { id, business, vatLiable, ...mention },
        } of mentions)
          details = updated(details, mention);
        if (!details || JSON.stringify(details) === JSON.stringify(last?.details)) return [];
        const draft = CustomerDescribed.draft({ salt: randomBytes(16).toString('hex'), details });
        return nextEvent(last?.pin ?? emptyStream(customerStream(customer)), draft, stamp);
      });
      await this.store.log.append(events);
      count += events.length;
      caller.progress?.('customers stored', count);
    }
    return count;
  }

  /** A point's contracts share an append, so the register is sound wherever a long import is cut off. */
  private async register({ head, points }: Plan, caller: Caller): Promise<number> {
    const stamp = this.store.stamp(caller);
    const pending: LoggedEvent[] = [];
    let [count, bytes] = [0, 0];
    for (const [index, contracts] of points.entries()) {
      for (const contract of contracts) {
        const event = nextEvent(head, ContractRegistered.draft(contract), stamp);
        pending.push(event);
        bytes += event.data.length;
        head = event;
      }
      if (bytes < MAX_APPEND_BYTES / 3 && index < points.length - 1) continue;
      count += pending.length;
      await this.store.log.append(pending.splice(0));
      bytes = 0;
      caller.progress?.('contracts stored', count);
    }
    return count;
  }
}
