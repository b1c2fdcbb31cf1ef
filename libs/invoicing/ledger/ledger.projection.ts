import { groupBy, indexBy, unique } from '#basics';
import type { Month } from '#calendar';
import {
  defineTable,
  emptyStream,
  eventOfEachRow,
  type EventReference,
  type LoggedEvent,
  type Projection,
  put,
  type Sql,
} from '#event-store';
import { DocumentIssued, isLedgerStream, ledgerStream, readLedgerEvent } from '../rules/ledger/ledger-events';
import {
  afterDocument,
  type ContractState,
  evolveContract,
  evolvePeriod,
  NEW_CONTRACT,
  NEW_PERIOD,
  type PeriodState,
} from '../rules/ledger/ledger-state';
import { type Series, seriesOf } from '../rules/ledger/numbers';
import { addEntries, ENTRIES, type LedgerEntry } from './ledger-entries';

const LEDGERS = defineTable({
  name: 'ledgers',
  columns: { stream: 'text', revision: 'integer', hash: 'text', producers: 'integer' },
  key: ['stream'],
});

const SERIES = defineTable({
  name: 'series',
  columns: { producer: 'text', company: 'text', prefix: 'text', count: 'integer' },
  key: ['producer', 'company'],
});

/** A contract's own state has the empty period. `hold` is the reason, or empty. */
export const STATES = defineTable({
  name: 'ledger_states',
  columns: { contract: 'text', period: 'text', hold: 'text', state: 'text' },
  key: ['contract', 'period'],
  indexes: [['hold']],
  wide: true,
});

export async function loadLedger(sql: Sql, company: string): Promise<EventReference & { producers: number }> {
  const row = await sql.from(LEDGERS).selectAll().where('stream', '=', ledgerStream(company)).executeTakeFirst();
  return row ?? { ...emptyStream(ledgerStream(company)), producers: 0 };
}

/** The last event of each company's ledger. */
export function ledgerHeads(sql: Sql): Promise<EventReference[]> {
  return sql.from(LEDGERS).select(['stream', 'revision', 'hash']).execute();
}

/** The empty producer gives the companies' own series. */
export function loadSeries(sql: Sql, producers: readonly string[]): Promise<Series[]> {
  return sql.from(SERIES).selectAll().where('producer', 'in', producers).execute();
}

export interface LedgerStates {
  readonly contract: ContractState;
  readonly periods: ReadonlyMap<Month, PeriodState>;
}

/** Each contract's own state, and that of its periods from `first` on. */
export async function loadStates(
  sql: Sql,
  contracts: readonly string[],
  first: Month,
): Promise<(contract: string) => LedgerStates> {
  const states = sql.from(STATES).selectAll().where('contract', 'in', contracts);
  const own = indexBy(await states.where('period', '=', '').execute(), ({ contract }) => contract);
  const periods = groupBy(await states.where('period', '>=', first || '0').execute(), ({ contract }) => contract);
  return (contract) => ({
    contract: own.has(contract) ? (JSON.parse(own.get(contract)?.state ?? '') as ContractState) : NEW_CONTRACT,
    periods: new Map(periods.get(contract)?.map(({ period, state }) => [period, JSON.parse(state) as PeriodState])),
  });
}

function entryOf(event: LoggedEvent): LedgerEntry {
  const document = DocumentIssued.is(event) ? DocumentIssued.read(event) : undefined;
  const { contract, period = '' }: { contract: string; period?: Month } = document ?? readLedgerEvent(event).data;
  return { event, contract, period, document };
}

async function evolveStates(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  for (const [period, inPeriod] of groupBy(entries, (entry) => entry.period)) {
    const byContract = groupBy(inPeriod, ({ contract }) => contract);
    const found = await sql
      .from(STATES)
      .selectAll()
      .where('contract', 'in', [...byContract.keys()])
      .where('period', '=', period)
      .execute();
    const known = new Map(found.map(({ contract, state }) => [contract, JSON.parse(state) as unknown]));
    const rows = [...byContract].map(([contract, own]) => {
      if (period === '') {
        const state = own
          .map(({ event }) => event)
          .reduce(evolveContract, (known.get(contract) ?? NEW_CONTRACT) as ContractState);
        return { contract, period, hold: '', state: JSON.stringify(state) };
      }
      const state = own.reduce(
        (before, { event, document }) =>
          document ? afterDocument(before, event.revision, document) : evolvePeriod(before, event),
        (known.get(contract) ?? NEW_PERIOD) as PeriodState,
      );
      return { contract, period, hold: state.hold?.reason ?? '', state: JSON.stringify(state) };
    });
    await put(sql, STATES, rows);
  }
}

async function advanceLedgers(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  for (const [stream, inLedger] of groupBy(entries, ({ event }) => event.stream)) {
    const series = inLedger.flatMap(({ document }) => (document ? seriesOf(document) : []));
    await put(sql, SERIES, [...indexBy(series, ({ producer }) => producer).values()]);
    const producers = unique(series.filter(({ producer, count }) => producer && count === 1)).length;
    const heads = inLedger.slice(-1).map(({ event: { revision, hash } }) => ({ stream, revision, hash, producers }));
    await sql.insert(LEDGERS, heads, (conflict) =>
      conflict.doUpdateSet((eb) => ({
        revision: eb.ref('excluded.revision'),
        hash: eb.ref('excluded.hash'),
        producers: eb('ledgers.producers', '+', eb.ref('excluded.producers')),
      })),
    );
  }
}

/** Gives the ledgers' events. */
export const ledgerProjection: Projection<LedgerEntry[]> = {
  tables: [ENTRIES, LEDGERS, SERIES, STATES],
  witnesses: [eventOfEachRow(LEDGERS)],
  async apply({ events, sql }) {
    const entries = events.filter(({ stream }) => isLedgerStream(stream)).map(entryOf);
    if (entries.length === 0) return entries;
    await addEntries(sql, entries);
    await evolveStates(sql, entries);
    await advanceLedgers(sql, entries);
    return entries;
  },
};
