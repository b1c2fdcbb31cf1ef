import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import {
  type Caller,
  chunks,
  type Entry,
  fieldProblem,
  groupBy,
  indexBy,
  MAX_PROBLEMS,
  type Problem,
  unique,
  ValidationError,
} from '#basics';
import {
  type EventReference,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  retryOnConflict,
  type Sql,
  Store,
} from '#event-store';
import { loadSharing } from '#metering';
import { loadPriceList, type PriceList } from '#tariffs';
import { describeCustomers } from './describe-customers';
import { loadContracts, registerHead } from './projections/contracts.projection';
import type { Contract, RegisteredContract } from './rules/contract';
import { type ContractEntry, mixedCustomers, parseContracts, problemAt } from './rules/contract-file';
import { ContractRegistered } from './rules/events';
import { billedTwice } from './rules/summed-points';
import { pointProblems, problemsOf } from './rules/validation';

const BATCH = 1000;

export const contractsImportedSchema = z.object({
  added: z.int(),
  amended: z.int(),
  unchanged: z.int(),
  customers: z.int().describe('Customers who are new, or have new details.'),
  warnings: z.array(z.string()).optional().describe('The first few things that were accepted but may be mistakes.'),
});
type ContractsImported = z.infer<typeof contractsImportedSchema>;

/** Adds or amends contracts by id. If one is refused, none is stored. */
export class ImportContracts extends Command<ContractsImported> {
  constructor(
    readonly entries: readonly Entry[],
    readonly caller: Caller,
  ) {
    super();
  }
}

/** Both go through JSON, which drops their undefined fields. */
function isUnchanged(contract: Contract, stored: RegisteredContract | undefined): boolean {
  if (!stored) return false;
  const { reference, ...terms } = stored;
  return isDeepStrictEqual(JSON.parse(JSON.stringify(terms)), JSON.parse(JSON.stringify(contract)));
}

interface Plan {
  readonly head: EventReference;
  /** The contracts to register, point by point. */
  readonly points: Contract[][];
  readonly added: number;
}

/** A contract may not bill what another bills through a summed point. `inFile` has all of the file's entries, by point. */
async function sumProblems(
  sql: Sql,
  changed: readonly ContractEntry[],
  inFile: ReadonlyMap<string, readonly ContractEntry[]>,
  prices: PriceList,
): Promise<Problem[]> {
  const sharing = await loadSharing(sql, unique(changed.map(({ contract }) => contract.meteringPoint)));
  const problems: Problem[] = [];
  for (const entry of changed) {
    const points = sharing(entry.contract.meteringPoint);
    const given = points.flatMap((point) => inFile.get(point) ?? []).map(({ contract }) => contract);
    const others = indexBy([...(await loadContracts(sql, 'point', points)), ...given], ({ id }) => id);
    const cause = billedTwice(entry.contract, [...others.values()], prices);
    if (cause) problems.push(problemAt(entry, fieldProblem('overlap', ['meteringPoint'], cause)));
  }
  return problems;
}

async function plan(sql: Sql, entries: readonly ContractEntry[], { progress }: Caller): Promise<Plan> {
  const prices = await loadPriceList(sql);
  const problems: Problem[] = [];
  const points: Contract[][] = [];
  let [added, checked] = [0, 0];
  const byPoint = groupBy(entries, ({ contract }) => contract.meteringPoint);
  for (const batch of chunks([...byPoint], BATCH)) {
    const changedInBatch: ContractEntry[] = [];
    const ids = batch.flatMap(([, onPoint]) => onPoint.map(({ contract }) => contract.id));
    const pointIds = batch.map(([point]) => point);
    const stored = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
    const storedOn = groupBy(await loadContracts(sql, 'point', pointIds), ({ meteringPoint }) => meteringPoint);
    for (const [point, onPoint] of batch) {
      const changed = onPoint.filter(({ contract }) => !isUnchanged(contract, stored.get(contract.id)));
      for (const entry of changed) {
        const before = stored.get(entry.contract.id);
        for (const problem of problemsOf(entry.contract, before, prices)) problems.push(problemAt(entry, problem));
        if (!before) added++;
      }
      for (const problem of pointProblems(changed, storedOn.get(point) ?? [], prices)) problems.push(problem);
      if (changed.length > 0) points.push(changed.map(({ contract }) => contract));
      changedInBatch.push(...changed);
    }
    problems.push(...(await sumProblems(sql, changedInBatch, byPoint, prices)));
    checked += ids.length;
    progress?.('contracts checked', checked, entries.length);
  }
  if (problems.length > 0) throw new ValidationError(problems);
  return { head: await registerHead(sql), points, added };
}

@CommandHandler(ImportContracts)
export class ImportContractsHandler implements ICommandHandler<ImportContracts> {
  constructor(private readonly store: Store) {}

  async execute({ entries, caller }: ImportContracts): Promise<ContractsImported> {
    const given = parseContracts(entries);
    const result = await retryOnConflict(async () => {
      const planned = await this.store.read((sql) => plan(sql, given, caller), caller.progress);
      // Customers go first, so that no contract is ever without one.
      const customers = await describeCustomers(this.store, given, caller);
      const registered = await this.register(planned, caller);
      const { added } = planned;
      return { added, amended: registered - added, unchanged: given.length - registered, customers };
    });
    await this.store.readModels.catchUp(caller.progress);
    const warnings = [...mixedCustomers(given)].slice(0, MAX_PROBLEMS);
    return warnings.length > 0 ? { ...result, warnings } : result;
  }

  /** A point's contracts are appended together, so an import that is cut off never leaves two that overlap. */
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
