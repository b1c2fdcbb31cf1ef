import {
  type Caller,
  indexBy,
  MAX_PROBLEMS,
  NotFound,
  type Problem,
  quoted,
  text,
  unique,
  ValidationError,
} from '#basics';
import { dayAt } from '#calendar';
import { loadContracts } from '#contracts';
import type { Store } from '#event-store';
import { companyOf, loadPriceList } from '#tariffs';
import { loadPresent } from '../holds/present-holds';
import { writeLedgers } from '../ledger/write-ledgers';
import { loadStates } from '../projections/ledger.projection';
import { decide, type LedgerCommand } from '../rules/decisions/decide';
import type { DecisionState } from '../rules/decisions/decision-state';
import type { RecordedEvent } from '../rules/ledger/ledger-events';
import { evolve, type LedgerState } from '../rules/ledger/ledger-state';

export const reasonSchema = text(500);

/** `place` says where in a file the command stands. */
export type PlacedCommand = LedgerCommand & { readonly place?: string; readonly path?: Problem['path'] };

interface Decided {
  readonly state: DecisionState;
  readonly events: readonly RecordedEvent[];
}

/** Decides the commands in order, on one snapshot. If one is refused, nothing is stored. */
export function decideOnLedger(store: Store, caller: Caller, commands: readonly PlacedCommand[]): Promise<Decided[]> {
  return writeLedgers(store, caller, async (sql, record) => {
    const ids = unique(commands.map(({ data }) => data.contract));
    const contracts = indexBy(await loadContracts(sql, 'id', ids), ({ id }) => id);
    const [firstPeriod = ''] = commands.map(({ data }) => ('period' in data ? data.period : '')).sort();
    const [ledgerOf, prices] = [await loadStates(sql, ids, firstPeriod), await loadPriceList(sql)];
    const today = dayAt(store.clock());
    const rated = commands.flatMap(({ type, data }) => {
      const tariff = contracts.get(data.contract)?.tariff;
      return tariff && (type === 'Approve' || type === 'Decline') ? { ...data, company: companyOf(tariff) } : [];
    });
    const presentOf = await loadPresent(sql, rated, today);
    const [ledgers, decided, problems] = [new Map<string, LedgerState>(), [] as Decided[], [] as Problem[]];
    for (const command of commands) {
      const { data, place, path } = command;
      try {
        const contract = contracts.get(data.contract);
        if (!contract) throw new NotFound(`there is no contract ${quoted(data.contract)}`);
        const ledger = ledgers.get(contract.id) ?? ledgerOf(contract.id);
        const state = { today, contract, prices, ledger, present: 'period' in data ? presentOf(data) : undefined };
        const events = await record(companyOf(contract.tariff), decide(command, state));
        ledgers.set(contract.id, events.reduce(evolve, ledger));
        decided.push({ state, events });
      } catch (error) {
        if (place === undefined || !(error instanceof ValidationError)) throw error;
        if (problems.push(...error.at(place, path).problems) >= MAX_PROBLEMS) break;
      }
    }
    if (problems.length > 0) throw new ValidationError(problems);
    return decided;
  });
}
