import { type Caller, indexBy, NotFound, quoted, text, unique } from '#basics';
import { loadContracts } from '#contracts';
import { retryOnConflict, type Sql, type Store } from '#event-store';
import { companyOf, loadPriceList } from '#tariffs';
import { loadPresentHolds } from '../holds/present-holds';
import { LedgerWriter } from '../ledger/ledger-writer';
import { loadLedger, loadStates } from '../projections/ledger.projection';
import { decide, type LedgerCommand } from '../rules/decisions/decide';
import type { DecisionState } from '../rules/decisions/decision-state';
import type { RecordedEvent } from '../rules/ledger/ledger-events';

export const reasonSchema = text(500);

interface Decided {
  readonly state: DecisionState;
  readonly events: readonly RecordedEvent[];
}

async function loadSnapshot(sql: Sql, commands: readonly LedgerCommand[]): Promise<[LedgerCommand, DecisionState][]> {
  const ids = unique(commands.map(({ data }) => data.contract));
  const contracts = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
  const contractOf = (id: string): DecisionState['contract'] => {
    const contract = contracts.get(id);
    if (!contract) throw new NotFound(`there is no contract ${quoted(id)}`);
    return contract;
  };
  const [firstPeriod = ''] = commands.map(({ data }) => ('period' in data ? data.period : '')).sort();
  const ledgerOf = await loadStates(sql, ids, firstPeriod);
  const prices = await loadPriceList(sql);
  const approvals = commands.filter((command) => command.type === 'Approve');
  const presentHoldOf = await loadPresentHolds(
    sql,
    approvals.map(({ data }) => ({ ...data, company: companyOf(contractOf(data.contract).tariff) })),
  );
  return commands.map((command) => {
    const { contract } = command.data;
    const presentHold = command.type === 'Approve' ? presentHoldOf(command.data) : undefined;
    return [command, { contract: contractOf(contract), prices, ledger: ledgerOf(contract), presentHold }];
  });
}

/**
 * Decides each command on one snapshot, and appends at that snapshot's revision. It starts over if someone else has
 * appended since. If one command is refused, nothing is stored. No two of them may concern the same period of a contract.
 */
export function decideOnLedger(store: Store, caller: Caller, ...commands: LedgerCommand[]): Promise<Decided[]> {
  return retryOnConflict(async () => {
    const writers = new Map<string, LedgerWriter>();
    const decided: Decided[] = [];
    await store.read(async (sql) => {
      for (const [command, state] of await loadSnapshot(sql, commands)) {
        const company = companyOf(state.contract.tariff);
        const writer = writers.get(company) ?? new LedgerWriter(await loadLedger(sql, company), store.stamp(caller));
        writers.set(company, writer);
        decided.push({ state, events: writer.add(decide(command, state)) });
      }
    }, caller.progress);
    await store.log.append([...writers.values()].flatMap((writer) => writer.take()));
    return decided;
  });
}
