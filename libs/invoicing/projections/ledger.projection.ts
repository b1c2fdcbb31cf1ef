import { groupBy, indexBy } from '#basics';
import type { Month } from '#calendar';
import {
  defineTable,
  emptyStream,
  eventOfEachRow,
  type EventReference,
  type Projection,
  put,
  type RowOf,
  type Sql,
} from '#event-store';
import { isLedgerStream, ledgerStream } from '../rules/ledger/ledger-events';
import {
  type ContractState,
  evolve,
  INITIAL_STATE,
  type LedgerState,
  periodState,
  type PeriodState,
} from '../rules/ledger/ledger-state';
import { beginsProducerSeries, type Series, seriesOf } from '../rules/ledger/numbers';
import { addEntries, ENTRIES, entryOf, type LedgerEntry } from './ledger-entries';
import { keepStatements, lastStatementOf, STATEMENT_TABLES } from './statement-tables';

/** Each ledger's last event, and how many producers have a series in it. */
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

/** Stands in the column `hold` for a period that has been approved and not yet issued. */
export const APPROVED = 'approved';

/** A contract's own state has the empty period. `hold` is the reason of a period's hold, `APPROVED`, or empty. */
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

/** The last number of every series, statements included. */
export async function loadLastNumbers(sql: Sql): Promise<string[]> {
  const numbers = (await sql.from(SERIES).selectAll().execute()).map(({ prefix, count }) => `${prefix}${count}`);
  for (const { stream } of await ledgerHeads(sql)) {
    const statement = await lastStatementOf(sql, stream);
    if (statement) numbers.push(statement.number);
  }
  return numbers.sort();
}

function statesFrom(rows: readonly RowOf<typeof STATES>[]): (contract: string) => LedgerState {
  const byContract = groupBy(rows, ({ contract }) => contract);
  return (id) => {
    let { contract } = INITIAL_STATE;
    const periods = new Map<Month, PeriodState>();
    for (const { period, state } of byContract.get(id) ?? []) {
      if (period) periods.set(period, JSON.parse(state) as PeriodState);
      else contract = JSON.parse(state) as ContractState;
    }
    return { contract, periods };
  };
}

/** Each contract's own state, and that of its periods from `first` on. */
export async function loadStates(
  sql: Sql,
  contracts: readonly string[],
  first: Month,
): Promise<(contract: string) => LedgerState> {
  // Two queries can each use the key, while one with an OR would read all of a contract's periods.
  const rows = sql.from(STATES).selectAll().where('contract', 'in', contracts);
  return statesFrom([
    ...(await rows.where('period', '=', '').execute()),
    ...(await rows.where('period', '>=', first || '0').execute()),
  ]);
}

async function evolveStates(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  for (const [period, inPeriod] of groupBy(entries, (entry) => entry.period)) {
    const byContract = groupBy(inPeriod, ({ contract }) => contract);
    const stored = sql
      .from(STATES)
      .selectAll()
      .where('contract', 'in', [...byContract.keys()]);
    const before = statesFrom(await stored.where('period', '=', period).execute());
    const rows = [...byContract].map(([contract, own]) => {
      const after = own.map(({ event }) => event).reduce(evolve, before(contract));
      const state = periodState(after, period);
      const hold = state.hold?.reason ?? (state.awaitsIssue ? APPROVED : '');
      return { contract, period, hold, state: JSON.stringify(period ? state : after.contract) };
    });
    await put(sql, STATES, rows);
  }
}

async function advanceLedgers(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  for (const inLedger of groupBy(entries, ({ event }) => event.reference.stream).values()) {
    const series = inLedger.flatMap(({ document }) => (document ? seriesOf(document) : []));
    await put(sql, SERIES, [...indexBy(series, ({ producer }) => producer).values()]);
    const producers = series.filter(beginsProducerSeries).length;
    const heads = inLedger.slice(-1).map(({ event }) => ({ ...event.reference, producers }));
    await sql.insert(LEDGERS, heads, (conflict, stored) =>
      conflict.doUpdateSet((eb) => ({
        revision: eb.ref('excluded.revision'),
        hash: eb.ref('excluded.hash'),
        producers: eb(stored('producers'), '+', eb.ref('excluded.producers')),
      })),
    );
  }
}

/** Its result is the page's ledger events, so that later projections need not parse them again. */
export const ledgerProjection: Projection<LedgerEntry[]> = {
  name: 'ledger',
  tables: [ENTRIES, LEDGERS, SERIES, STATES, ...STATEMENT_TABLES],
  version: 2,
  witnesses: [eventOfEachRow(LEDGERS)],
  takes: ({ stream }) => isLedgerStream(stream),
  async apply({ events, sql }) {
    const entries = events.map(entryOf);
    await addEntries(sql, entries);
    await evolveStates(
      sql,
      entries.filter(({ contract }) => contract),
    );
    await keepStatements(sql, entries);
    await advanceLedgers(sql, entries);
    return entries;
  },
};
