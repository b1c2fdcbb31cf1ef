import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, fieldProblem, groupBy, indexBy, type Problem } from '#basics';
import {
  type EventReference,
  headOf,
  type LoggedEvent,
  MAX_APPEND_BYTES,
  nextEvent,
  retryOnConflict,
  sizeOfEvent,
  type Sql,
  Store,
} from '#event-store';
import { loadSharing } from '#metering';
import { Refusals } from '#staging';
import { companyOf, loadPriceList, type PriceList } from '#tariffs';
import { expectNoOtherCompany } from './companies-of';
import { describeCustomers } from './describe-customers';
import { type Entries, StagedContracts } from './files/staged-contracts';
import { loadContracts } from './projections/contracts.projection';
import type { Contract, RegisteredContract } from './rules/contract';
import { type ContractEntry, problemAt } from './rules/contract-file';
import { ContractRegistered, REGISTER_STREAM } from './rules/events';
import { billedTwice } from './rules/summed-points';
import { pointProblems, problemsOf } from './rules/validation';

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
    readonly entries: Entries,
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

/** A contract may not bill what another bills through a summed point. */
async function sumProblems(
  sql: Sql,
  changed: readonly ContractEntry[],
  file: StagedContracts,
  prices: PriceList,
): Promise<Problem[]> {
  const sharing = await loadSharing(
    sql,
    changed.map(({ contract }) => contract.meteringPoint),
  );
  const problems: Problem[] = [];
  for (const entry of changed) {
    const points = sharing(entry.contract.meteringPoint);
    const given = points.flatMap((point) => file.on(point)).map(({ contract }) => contract);
    const others = indexBy([...(await loadContracts(sql, 'point', points)), ...given], ({ id }) => id);
    const cause = billedTwice(entry.contract, [...others.values()], prices);
    if (cause) problems.push(problemAt(entry, fieldProblem('overlap', ['meteringPoint'], cause)));
  }
  return problems;
}

async function otherCompaniesProblems(
  sql: Sql,
  entries: readonly ContractEntry[],
  company: string,
): Promise<Problem[]> {
  for (const [kind, field] of [
    ['contract', 'id'],
    ['point', 'meteringPoint'],
    ['customer', 'customer'],
  ] as const)
    await expectNoOtherCompany(
      sql,
      company,
      kind,
      entries.map(({ contract }) => contract[field]),
    );
  return entries
    .filter(({ contract }) => companyOf(contract.tariff) !== company)
    .map((entry) =>
      problemAt(entry, fieldProblem('not-allowed', ['tariff'], `is not of ${company}, which the token is kept to`)),
    );
}

interface Checked {
  readonly problems: Problem[];
  readonly added: number;
  readonly unchanged: string[];
}

/** Checks all the entries of some points against the store. */
async function check(
  sql: Sql,
  points: readonly ContractEntry[][],
  file: StagedContracts,
  { company }: Caller,
): Promise<Checked> {
  const [prices, entries] = [await loadPriceList(sql), points.flat()];
  const load = (by: 'id' | 'point', field: 'id' | 'meteringPoint'): Promise<RegisteredContract[]> =>
    loadContracts(
      sql,
      by,
      entries.map(({ contract }) => contract[field]),
    );
  const stored = indexBy(await load('id', 'id'), ({ id }) => id);
  const storedOn = groupBy(await load('point', 'meteringPoint'), ({ meteringPoint }) => meteringPoint);
  const unchanged = new Set(entries.filter(({ contract }) => isUnchanged(contract, stored.get(contract.id))));
  const changedAmong = (some: readonly ContractEntry[]): ContractEntry[] =>
    some.filter((entry) => !unchanged.has(entry));
  const problemsOn = (changed: readonly ContractEntry[]): Problem[] => [
    ...changed.flatMap((entry) =>
      [...problemsOf(entry.contract, stored.get(entry.contract.id), prices)].map((problem) =>
        problemAt(entry, problem),
      ),
    ),
    ...pointProblems(changed, storedOn.get(changed[0]?.contract.meteringPoint ?? '') ?? [], prices),
  ];
  return {
    problems: [
      ...(company === undefined ? [] : await otherCompaniesProblems(sql, entries, company)),
      ...points.map(changedAmong).flatMap(problemsOn),
      ...(await sumProblems(sql, changedAmong(entries), file, prices)),
    ],
    added: entries.length - stored.size,
    unchanged: [...unchanged].map(({ contract }) => contract.id),
  };
}

@CommandHandler(ImportContracts)
export class ImportContractsHandler implements ICommandHandler<ImportContracts> {
  constructor(private readonly store: Store) {}

  async execute({ entries, caller }: ImportContracts): Promise<ContractsImported> {
    const file = new StagedContracts();
    try {
      await file.read(entries, caller.progress);
      const result = await retryOnConflict(() => this.import(file, caller));
      await this.store.readModels.catchUp(caller.progress);
      return file.warnings.length > 0 ? { ...result, warnings: file.warnings } : result;
    } finally {
      file.close();
    }
  }

  private async import(file: StagedContracts, caller: Caller): Promise<ContractsImported> {
    const { store } = this;
    // The head is read before the checks, so whatever someone else registers meanwhile makes the append conflict.
    const head = await headOf(store.log, REGISTER_STREAM);
    const [refusals, unchanged] = [new Refusals(), new Set<string>()];
    let [added, checked] = [0, 0];
    for (const points of file.by('point')) {
      const found = await store.read((sql) => check(sql, points, file, caller), caller.progress);
      refusals.addPlaced(found.problems);
      added += found.added;
      for (const id of found.unchanged) unchanged.add(id);
      checked += points.flat().length;
      caller.progress?.('contracts checked', checked, file.count);
    }
    refusals.refuseIfAny();
    // Customers go first, so that no contract is ever without one.
    const customers = await describeCustomers(store, file.by('customer'), caller);
    await this.register(head, file, unchanged, caller);
    return { added, amended: file.count - added - unchanged.size, unchanged: unchanged.size, customers };
  }

  /** A point's contracts are appended together, so an import that is cut off never leaves two that overlap. */
  private async register(
    head: EventReference,
    file: StagedContracts,
    unchanged: ReadonlySet<string>,
    caller: Caller,
  ): Promise<void> {
    const stamp = this.store.stamp(caller);
    const pending: LoggedEvent[] = [];
    let [count, bytes] = [0, 0];
    for (const points of file.by('point')) {
      for (const onPoint of points) {
        for (const { contract } of onPoint.filter((entry) => !unchanged.has(entry.contract.id))) {
          const event = nextEvent(head, ContractRegistered.draft(contract), stamp);
          pending.push((head = event));
          bytes += sizeOfEvent(event);
        }
        if (bytes < MAX_APPEND_BYTES / 2) continue;
        count += pending.length;
        await this.store.log.append(pending.splice(0));
        bytes = 0;
        caller.progress?.('contracts stored', count);
      }
    }
    await this.store.log.append(pending);
  }
}
