import { groupBy, unique } from '#basics/collections';
import type { Month } from '#calendar/normal-time';
import { type RegisteredContract, runsIn } from '#contracts/rules/contract';
import type { Batch } from '#event-store/projection';
import type { MeteredMonth } from '#metering/hours.projection';
import { loadSpotMonths } from '#tariffs/prices.projection';
import { spotStream } from '#tariffs/rules/events';
import type { PriceList } from '#tariffs/rules/price-list';
import type { Tariff } from '#tariffs/rules/tariff';
import { keepQuarters, type WantedQuarters } from './kept-quarters';
import { contractFigures, type PinnedFigures, productionAmong } from './rules/contract-figures';

/** A contract in one of its point's metered months. */
export interface ContractMonth {
  readonly contract: RegisteredContract;
  readonly readings: MeteredMonth;
  readonly tariff: Tariff;
  /** All of the point's contracts. */
  readonly onPoint: readonly RegisteredContract[];
}

export interface FiguredMonth {
  readonly contract: string;
  readonly month: Month;
  readonly figures: PinnedFigures;
}

export function contractMonths(
  prices: PriceList,
  months: readonly MeteredMonth[],
  contracts: readonly RegisteredContract[],
): ContractMonth[] {
  const byPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  const found: ContractMonth[] = [];
  for (const readings of months) {
    const onPoint = byPoint.get(readings.point) ?? [];
    for (const contract of onPoint) {
      if (runsIn(contract, readings.month))
        found.push({ contract, readings, tariff: prices.get(contract.tariff, readings.month), onPoint });
    }
  }
  return found;
}

export function quartersWanted(work: readonly ContractMonth[]): WantedQuarters[] {
  return work.flatMap(({ readings, tariff }) => tariff.quarterChannels.map((channel) => ({ readings, channel })));
}

export async function figureMonths(
  batch: Batch,
  prices: PriceList,
  work: readonly ContractMonth[],
): Promise<FiguredMonth[]> {
  const byQuarter = work.filter(({ tariff }) => tariff.quarterChannels.length > 0);
  const quarters = await keepQuarters(batch, quartersWanted(byQuarter));
  const spot = await loadSpotMonths(
    batch.sql,
    unique(
      byQuarter.flatMap(({ tariff, readings }) => tariff.spotAreas.map((area) => spotStream(area, readings.month))),
    ),
  );
  return work.map(({ contract, readings, tariff, onPoint }) => {
    const { month, pin } = readings;
    const production = tariff.needsNeighbours ? productionAmong(onPoint, prices) : undefined;
    const known = { month, readings, quarters: quarters.get(pin.stream), production, spot };
    return { contract: contract.id, month, figures: contractFigures(contract, prices, known) };
  });
}
