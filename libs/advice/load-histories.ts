import { groupBy, memoized, unique } from '#basics';
import type { Month } from '#calendar';
import { type Contract, contractsOnTariff, loadContracts, stintsOf } from '#contracts';
import type { EventLog, Sql, Store } from '#event-store';
import {
  loadRankings,
  type MeteredMonth,
  meteredMonths,
  type MonthQuarters,
  pointMonthOf,
  quartersOf,
  readerOf,
  streamsOfPoints,
} from '#metering';
import { type KnownMonth, productionAmong } from '#rating';
import { loadPriceList, loadSpotMonths, spotStream, type Tariff } from '#tariffs';
import { firstMonthFor, History } from './rules/history';

/** Loads all that it takes to bill a year of these points on any of these tariffs. */
export async function loadHistories(
  sql: Sql,
  log: EventLog,
  points: readonly string[],
  year: number,
  tariffs: readonly Tariff[],
): Promise<(point: string) => History> {
  const [first, last] = [firstMonthFor(year, tariffs), `${year}-12`];
  const isWanted = (month: Month): boolean => month >= first && month <= last;
  const streams = (await streamsOfPoints(sql, points)).filter((stream) => isWanted(pointMonthOf(stream).month));
  const metered = await meteredMonths(sql, streams);
  const months = unique(metered.map(({ month }) => month));
  const spot = await loadSpotMonths(
    sql,
    unique(tariffs.flatMap(({ spotAreas }) => spotAreas)).flatMap((area) =>
      months.map((month) => spotStream(area, month)),
    ),
  );
  const prices = await loadPriceList(sql);
  const onPoints = groupBy(await loadContracts(sql, 'point', points), ({ meteringPoint }) => meteringPoint);
  const contractsOn = memoized((point: string) => {
    const all = onPoints.get(point) ?? [];
    const production = productionAmong(all, prices);
    return { production, consumption: all.filter((contract) => !production.includes(contract)) };
  });
  const byQuarter = tariffs.some(({ quarterChannels }) => quarterChannels.length > 0);
  const known = new Map(points.map((point) => [point, new Map<Month, KnownMonth>()]));
  const quartersBy = new Map<MeteredMonth, MonthQuarters>();
  for await (const [readings, ranking] of loadRankings(sql, readerOf(log), byQuarter ? metered : []))
    quartersBy.set(readings, quartersOf(ranking));
  for (const readings of metered) {
    const [{ point, month }, quarters] = [readings, quartersBy.get(readings)];
    known.get(point)?.set(month, { month, readings, quarters, spot, production: contractsOn(point).production });
  }
  return (point) => new History(known.get(point) ?? new Map(), contractsOn(point));
}

/** A year of hours for this many contracts takes some 10 MB for each channel. */
const PAGE = 200;

export type Stint = Readonly<Record<'contract' | 'stint', Contract>>;

export function withStints(contract: Contract): Stint[] {
  return stintsOf(contract).map((stint) => ({ contract, stint }));
}

/** All the stints on these tariffs, a page of one tariff at a time. Each page is read by itself, so that no other reader waits long. */
export async function* stintPages(store: Store, tariffs: readonly string[]): AsyncGenerator<Stint[]> {
  for (const tariff of tariffs) {
    const pageAfter = (after = ''): Promise<Contract[]> =>
      store.read((sql) => contractsOnTariff(sql, tariff, after, PAGE));
    for (let page = await pageAfter(); page.length > 0; page = await pageAfter(page.at(-1)?.id))
      yield page.flatMap(withStints).filter(({ stint }) => stint.tariff === tariff);
  }
}
