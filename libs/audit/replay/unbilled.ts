import { unique } from '#basics';
import { type Contract, runsIn, stintAt, stintsOf } from '#contracts';
import { type EventLog, type LoggedEvent, readEvents, readStream, type Sql, type Store } from '#event-store';
import {
  completeFacts,
  Facts,
  InstallationRegistered,
  masterDataEventsOf,
  masterDataFrom,
  meteredMonths,
  monthOfStream,
  PointRegistered,
  rankingOf,
  readWithLive,
  streamsOf,
  streamsOfPoints,
} from '#metering';
import { loadPriceList, PriceList, spotStreams, TariffPublished } from '#tariffs';
import { recompute } from '../recompute';
import type { TimelineEntry } from '../rules/replay/entry';
import type { History } from '../rules/replay/history';
import { masterDataEntries } from '../rules/replay/master-data-entries';
import { ownSpotStreams, unbilledPrices } from '../rules/replay/unbilled-prices';
import { isBilledInFull, unbilledReadings } from '../rules/replay/unbilled-readings';

/** The last event of each stream that was known at the time. */
async function lastKnown(log: EventLog, streams: readonly string[], history: History): Promise<LoggedEvent[]> {
  const found: LoggedEvent[] = [];
  for (const [stream, last] of await log.lastEvents(streams)) {
    const known = history.isKnown(last) ? last : (await readStream(log, stream)).findLast(history.isKnown);
    if (known) found.push(known);
  }
  return found.sort((a, b) => a.stream.localeCompare(b.stream));
}

/** The events of a point's master data, and of its parts', with the months that it has or has had readings in. */
async function readPoint(
  sql: Sql,
  log: EventLog,
  point: string,
): Promise<{ events: LoggedEvent[]; streams: string[] }> {
  const own = await readEvents(log, await masterDataEventsOf(sql, [point]));
  const parts = unique(PointRegistered.among(own).flatMap(({ data }) => data.sumOf ?? []));
  const events = parts.length > 0 ? await readEvents(log, await masterDataEventsOf(sql, [point, ...parts])) : own;
  const raw = await streamsOf(sql, 'meter', unique(InstallationRegistered.among(events).map(({ data }) => data.meter)));
  return { events, streams: [...(await streamsOfPoints(sql, [point, ...parts])), ...raw] };
}

async function readingEntries(
  store: Store,
  history: History,
  contract: Contract,
  prices: PriceList,
): Promise<TimelineEntry[]> {
  const { log } = store;
  const point = contract.meteringPoint;
  const { events, streams, metered } = await store.read(async (sql) => ({
    ...(await readPoint(sql, log, point)),
    metered: await meteredMonths(sql, await streamsOfPoints(sql, [point])),
  }));
  const known = events.filter(history.isKnown);
  const facts = new Facts(masterDataFrom(known));
  const [entries, used] = [[] as TimelineEntry[][], new Set<string>()];
  for (const month of unique(streams.map(monthOfStream)).sort()) {
    const present = metered.find((one) => one.month === month);
    if (!runsIn(contract, month) || (present && isBilledInFull(history, contract, present))) continue;
    await completeFacts(facts, [{ point, month }], async (lacking) => {
      for (const stream of lacking) facts.setStream(stream, (await readWithLive(log, stream)).filter(history.isKnown));
    });
    const ranking = rankingOf(facts, point, month);
    if (isBilledInFull(history, contract, ranking)) continue;
    for (const { hash } of ranking.references) used.add(hash);
    const invoice = history.invoiceFor(contract.id, month);
    const own = { contract, month, tariff: prices.nearest(stintAt(contract, month).tariff, month) };
    entries.push(
      unbilledReadings(history, own, { facts, ranking, issued: invoice && (await recompute(log, invoice)) }),
    );
  }
  const uninvoiced = masterDataEntries(contract, known, ({ hash }) => used.has(hash)).filter(({ stream, revision }) =>
    known.some(
      (event) => event.stream === stream && event.revision === revision && !history.invoicedInputs.has(event.hash),
    ),
  );
  return [...uninvoiced, ...entries.flat()];
}

/**
 * The readings and prices that were known for a customer's contracts, and that their invoices were not issued on. The
 * read models only locate the events. Months outside the contracts are not read, as they may be another customer's.
 */
export async function readUnbilled(store: Store, history: History): Promise<TimelineEntry[]> {
  const { contracts } = history;
  const places = await store.read(async (sql) => ({
    prices: (await loadPriceList(sql)).events,
    spot: await spotStreams(sql),
  }));
  const tariffs = new Set(contracts.flatMap((contract) => stintsOf(contract).map(({ tariff }) => tariff)));
  const ownPrices = places.prices.filter(
    (event) => !TariffPublished.is(event) || tariffs.has(TariffPublished.read(event).tariff.id),
  );
  const prices = new PriceList((await readEvents(store.log, ownPrices)).filter(history.isKnown));
  const spot = await lastKnown(store.log, ownSpotStreams(contracts, prices, places.spot), history);
  const entries = [unbilledPrices(history, prices, spot)];
  for (const contract of contracts) entries.push(await readingEntries(store, history, contract, prices));
  return entries.flat();
}
