import { unique } from '#basics';
import { runsIn } from '#contracts';
import { type EventLog, type LoggedEvent, readEvents, readStream, type Store } from '#event-store';
import { pointMonthOf, streamsOfPoints } from '#metering';
import { loadPriceList, PriceList, spotStreams, TariffPublished } from '#tariffs';
import type { TimelineEntry } from '../rules/replay/entry';
import type { History } from '../rules/replay/history';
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

/**
 * The readings and prices that were known for a customer's contracts, and that their invoices were not issued on. The
 * read models only locate the events. Months outside the contracts are not read, as they may be another customer's.
 */
export async function readUnbilled(store: Store, history: History): Promise<TimelineEntry[]> {
  const { contracts } = history;
  const places = await store.read(async (sql) => ({
    prices: (await loadPriceList(sql)).events,
    spot: await spotStreams(sql),
    readings: await streamsOfPoints(sql, unique(contracts.map(({ meteringPoint }) => meteringPoint))),
  }));
  const tariffs = new Set(contracts.map(({ tariff }) => tariff));
  const ownPrices = places.prices.filter(
    (event) => !TariffPublished.is(event) || tariffs.has(TariffPublished.read(event).tariff.id),
  );
  const prices = new PriceList((await readEvents(store.log, ownPrices)).filter(history.isKnown));
  const spot = await lastKnown(store.log, ownSpotStreams(contracts, prices, places.spot), history);
  const entries = [unbilledPrices(history, prices, spot)];
  for (const contract of contracts) {
    const streams = places.readings.filter((stream) => {
      const { point, month } = pointMonthOf(stream);
      return point === contract.meteringPoint && runsIn(contract, month);
    });
    for (const last of await lastKnown(store.log, streams, history)) {
      const { month } = pointMonthOf(last.stream);
      if (isBilledInFull(history, contract, last)) continue;
      const events = (await readStream(store.log, last.stream, last.revision)).filter(history.isKnown);
      entries.push(unbilledReadings(history, { contract, month, tariff: prices.find(contract.tariff, month) }, events));
    }
  }
  return entries.flat();
}
