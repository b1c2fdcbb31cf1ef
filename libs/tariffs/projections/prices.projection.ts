import { indexBy } from '#basics';
import {
  defineTable,
  emptyStream,
  eventOfEachRow,
  type EventReference,
  lastEventOf,
  type LoggedEvent,
  type Projection,
  prepared,
  put,
  referenceTo,
  type Sql,
} from '#event-store';
import { PRICES_STREAM, type ReferencedSpotMonth, type SpotMonth, SpotPricesImported } from '../rules/events';
import { PriceList } from '../rules/price-list';

const PRICES = defineTable({
  name: 'prices',
  columns: { revision: 'integer', hash: 'text', event: 'text' },
  key: ['revision'],
  wide: true,
});

const SPOT = defineTable({
  name: 'spot_prices',
  columns: { stream: 'text', revision: 'integer', hash: 'text', data: 'text' },
  key: ['stream'],
  wide: true,
});

/**
 * The last list that was loaded. Every batch of readings needs the list, and building it anew makes ingestion a third
 * slower. The hash of the stream's last event covers all the events before it, so an equal hash means an equal list.
 */
let loaded = new PriceList([]);

export function pricesHead({ events }: PriceList): EventReference {
  return events.at(-1) ?? emptyStream(PRICES_STREAM);
}

const selectHead = prepared((sql) => sql.from(PRICES).select('hash').orderBy('revision', 'desc').limit(1));

export async function loadPriceList(sql: Sql): Promise<PriceList> {
  const [head] = (await selectHead(sql)).rows;
  if (pricesHead(loaded).hash === head?.hash) return loaded;
  const rows = await sql.from(PRICES).select('event').orderBy('revision').execute();
  return (loaded = new PriceList(rows.map(({ event }) => JSON.parse(event) as LoggedEvent)));
}

export async function loadSpotMonths(sql: Sql, streams: readonly string[]): Promise<ReferencedSpotMonth[]> {
  if (streams.length === 0) return [];
  const rows = await sql.from(SPOT).selectAll().where('stream', 'in', streams).execute();
  return rows.map((row) => ({ ...(JSON.parse(row.data) as SpotMonth), reference: referenceTo(row) }));
}

/** The streams of all the areas and months that have spot prices. */
export async function spotStreams(sql: Sql): Promise<string[]> {
  return (await sql.from(SPOT).select('stream').execute()).map(({ stream }) => stream);
}

export const pricesProjection: Projection<void> = {
  name: 'prices',
  tables: [PRICES, SPOT],
  witnesses: [lastEventOf(PRICES_STREAM, PRICES), eventOfEachRow(SPOT)],
  takes: (event) => event.stream === PRICES_STREAM || SpotPricesImported.is(event),
  async apply({ events, sql }) {
    const published = events
      .filter(({ stream }) => stream === PRICES_STREAM)
      .map((event) => ({ revision: event.revision, hash: event.hash, event: JSON.stringify(event) }));
    await put(sql, PRICES, published);
    const latest = indexBy(SpotPricesImported.among(events), ({ event }) => event.stream);
    const spot = [...latest.values()].map(({ event, data }) => ({ ...referenceTo(event), data: JSON.stringify(data) }));
    await put(sql, SPOT, spot);
  },
};
