import { groupBy, indexBy, unique } from '#basics/collections';
import { type Month, monthOf } from '#calendar/normal-time';
import type { Projection } from '#event-store/projection';
import { emptyStream, type LoggedEvent, type Pin } from '#event-store/rules/event';
import { put, type Sql, type Table } from '#event-store/sql/database';
import type { StoredDocument } from './rules/document';
import { DocumentIssued, isLedgerStream, ledgerStream, type OfContract, readLedgerEvent } from './rules/ledger-events';
import {
  afterDocument,
  type ContractState,
  evolveContract,
  evolvePeriod,
  NEW_CONTRACT,
  NEW_PERIOD,
  type PeriodState,
} from './rules/ledger-state';
import { type Series, seriesOf } from './rules/numbers';

/** Says where each ledger event is. It holds no figures. A column that does not apply is empty. */
export interface EntryRow extends Pin {
  /** Its place among all ledgers' events. */
  sequence: number;
  contract: string;
  period: Month;
  number: string;
  customer: string;
  /** The month that a document was issued in. */
  issued: Month;
}

const ENTRIES: Table<EntryRow> = {
  name: 'ledger_entries',
  columns: {
    sequence: 'integer',
    stream: 'text',
    revision: 'integer',
    hash: 'text',
    contract: 'text',
    period: 'text',
    number: 'text',
    customer: 'text',
    issued: 'text',
  },
  key: ['sequence'],
  indexes: [['contract'], ['number'], ['period'], ['issued']],
};

const LEDGERS: Table<Pin & { producers: number }> = {
  name: 'ledgers',
  columns: { stream: 'text', revision: 'integer', hash: 'text', producers: 'integer' },
  key: ['stream'],
};

const SERIES: Table<Series> = {
  name: 'series',
  columns: { producer: 'text', company: 'text', prefix: 'text', count: 'integer' },
  key: ['producer', 'company'],
};

/** A contract's own state has the empty period. `hold` is the reason, or empty. */
export interface StateRow {
  contract: string;
  period: Month;
  hold: string;
  state: string;
}

const STATES: Table<StateRow> = {
  name: 'ledger_states',
  columns: { contract: 'text', period: 'text', hold: 'text', state: 'text' },
  key: ['contract', 'period'],
  indexes: [['hold']],
  wide: true,
};

export async function loadLedger(sql: Sql, company: string): Promise<Pin & { producers: number }> {
  const [row] = await sql.all<Pin & { producers: number }>(
    'SELECT * FROM ledgers WHERE stream = ?',
    ledgerStream(company),
  );
  return row ?? { ...emptyStream(ledgerStream(company)), producers: 0 };
}

/** The empty producer gives the companies' own series. */
export function loadSeries(sql: Sql, producers: readonly string[]): Promise<Series[]> {
  return sql.all('SELECT * FROM series WHERE producer = ANY(?)', producers);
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
  const query = (condition: string): string => `SELECT * FROM ledger_states WHERE contract = ANY(?) AND ${condition}`;
  const own = indexBy(await sql.all<StateRow>(query("period = ''"), contracts), ({ contract }) => contract);
  const periods = groupBy(
    await sql.all<StateRow>(query('period >= ?'), contracts, first || '0'),
    ({ contract }) => contract,
  );
  return (contract) => ({
    contract: own.has(contract) ? (JSON.parse(own.get(contract)?.state ?? '') as ContractState) : NEW_CONTRACT,
    periods: new Map(periods.get(contract)?.map(({ period, state }) => [period, JSON.parse(state) as PeriodState])),
  });
}

/** A ledger event, with what it is about. */
export interface LedgerEntry extends OfContract {
  readonly event: LoggedEvent;
  readonly period: Month;
  readonly document?: StoredDocument;
}

function entryOf(event: LoggedEvent): LedgerEntry {
  const document = DocumentIssued.is(event) ? DocumentIssued.read(event) : undefined;
  const { contract, period = '' } = document ?? readLedgerEvent(event);
  return { event, contract, period, document };
}

async function evolveStates(sql: Sql, entries: readonly LedgerEntry[]): Promise<void> {
  for (const [period, inPeriod] of groupBy(entries, (entry) => entry.period)) {
    const byContract = groupBy(inPeriod, ({ contract }) => contract);
    const found = await sql.all<StateRow>(
      'SELECT * FROM ledger_states WHERE contract = ANY(?) AND period = ?',
      [...byContract.keys()],
      period,
    );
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
    await sql.insert(
      LEDGERS,
      heads,
      'DO UPDATE SET revision = excluded.revision, hash = excluded.hash, producers = ledgers.producers + excluded.producers',
    );
  }
}

/** Gives the ledgers' events. */
export const ledgerProjection: Projection<LedgerEntry[]> = {
  tables: [ENTRIES, LEDGERS, SERIES, STATES],
  async apply({ events, sql }) {
    const entries = events.filter(({ stream }) => isLedgerStream(stream)).map(entryOf);
    if (entries.length === 0) return entries;
    const [last] = await sql.all<{ sequence: number }>(
      'SELECT sequence FROM ledger_entries ORDER BY sequence DESC LIMIT 1',
    );
    const rows = entries.map(({ event: { stream, revision, hash }, contract, period, document }, index) => {
      const sequence = (last?.sequence ?? 0) + index + 1;
      return {
        sequence,
        stream,
        revision,
        hash,
        contract,
        period,
        number: document?.number ?? '',
        customer: document?.customer ?? '',
        issued: monthOf(document?.issuedOn ?? ''),
      };
    });
    await sql.insert(ENTRIES, rows);
    await evolveStates(sql, entries);
    await advanceLedgers(sql, entries);
    return entries;
  },
};
