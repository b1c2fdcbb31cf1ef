import { groupBy, unique } from '#basics/collections';
import { type Contract, type RegisteredContract, runsIn } from '#contracts/rules/contract';
import type { EventLog } from '#event-store/event-log';
import type { Sql } from '#event-store/sql/database';
import type { MeteredMonth } from '#metering/hours.projection';
import { loadSpotMonths } from '#tariffs/prices.projection';
import { spotStream } from '#tariffs/rules/events';
import { needsQuarters, spotAreas } from '#tariffs/rules/figures';
import type { PriceList } from '#tariffs/rules/price-list';
import { quartersFrom } from '#tariffs/rules/quarters';
import { contractFigures, type PinnedFigures, productionAmong } from './rules/contract-figures';

export interface FiguredMonth<C extends Contract> {
  readonly contract: C;
  readonly month: string;
  readonly figures: PinnedFigures;
}

/**
 * The figures of each contract in each of its point's metered months. `registered` are the contracts that the points
 * really have, which a what-if's need not be among.
 */
export async function figureMonths<C extends Contract>(
  { sql, log }: { readonly sql: Sql; readonly log: Pick<EventLog, 'read'> },
  prices: PriceList,
  months: readonly MeteredMonth[],
  contracts: readonly C[],
  registered: readonly RegisteredContract[],
): Promise<FiguredMonth<C>[]> {
  const onPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  const production = groupBy(productionAmong(registered, prices), ({ meteringPoint }) => meteringPoint);
  const work = months.flatMap((readings) =>
    (onPoint.get(readings.point) ?? [])
      .filter((contract) => runsIn(contract, readings.month))
      .map((contract) => ({ readings, contract, tariff: prices.get(contract.tariff, readings.month) })),
  );
  const spot = await loadSpotMonths(
    sql,
    unique(work.flatMap(({ tariff, readings }) => spotAreas(tariff).map((area) => spotStream(area, readings.month)))),
  );
  const figured: FiguredMonth<C>[] = [];
  for (const { readings, contract, tariff } of work) {
    const { point, month, pin } = readings;
    // Only hours are projected. The few tariffs that go by quarters read the month's stream, which is short.
    const quarters = needsQuarters(tariff)
      ? quartersFrom(month, await log.read(pin.stream, 0, pin.revision))
      : undefined;
    const figures = contractFigures(contract, prices, {
      month,
      readings,
      quarters,
      production: production.get(point),
      spot,
    });
    figured.push({ contract, month, figures });
  }
  return figured;
}
