import { groupBy, unique } from '#basics/collections';
import { messageOf } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import { type RegisteredContract, runsIn } from '#contracts/rules/contract';
import type { Batch } from '#event-store/projection';
import type { MeteredMonth } from '#metering/hours.projection';
import { loadSpotMonths } from '#tariffs/prices.projection';
import { spotStream } from '#tariffs/rules/events';
import type { PriceList } from '#tariffs/rules/price-list';
import { type Measures, needsNeighbours, quarterChannelsOf, spotAreasOf } from '#tariffs/rules/tariff';
import { keepQuarters, type WantedQuarters } from './kept-quarters';
import { contractFigures, type PinnedFigures, productionAmong } from './rules/contract-figures';

/** A contract in one of its point's metered months. */
export interface ContractMonth {
  readonly contract: RegisteredContract;
  readonly readings: MeteredMonth;
  /** All that is taken from the month's hours. */
  readonly measures: Measures;
  /** All of the point's contracts. */
  readonly onPoint: readonly RegisteredContract[];
}

/** Stands in for figures that could not be taken, so that one contract's tariff stops no projection. */
export interface Unfigured {
  readonly failure: string;
}

export interface FiguredMonth {
  readonly contract: string;
  readonly month: Month;
  readonly figures: PinnedFigures | Unfigured;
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
        found.push({ contract, readings, measures: prices.measuresIn(contract.tariff, readings.month), onPoint });
    }
  }
  return found;
}

export function quartersWanted(work: readonly ContractMonth[]): WantedQuarters[] {
  return work.flatMap(({ readings, measures }) =>
    quarterChannelsOf(measures).map((channel) => ({ readings, channel })),
  );
}

export async function figureMonths(
  batch: Batch,
  prices: PriceList,
  work: readonly ContractMonth[],
): Promise<FiguredMonth[]> {
  const byQuarter = work.filter(({ measures }) => quarterChannelsOf(measures).length > 0);
  const quarters = await keepQuarters(batch, quartersWanted(byQuarter));
  const spot = await loadSpotMonths(
    batch.sql,
    unique(
      byQuarter.flatMap(({ measures, readings }) =>
        spotAreasOf(measures).map((area) => spotStream(area, readings.month)),
      ),
    ),
  );
  return work.map(({ contract, readings, measures, onPoint }) => {
    const { month, pin } = readings;
    const production = needsNeighbours(measures) ? productionAmong(onPoint, prices) : undefined;
    const known = { month, readings, quarters: quarters.get(pin.stream), production, spot };
    try {
      return { contract: contract.id, month, figures: contractFigures(contract, prices, known) };
    } catch (error) {
      return { contract: contract.id, month, figures: { failure: messageOf(error) } };
    }
  });
}
