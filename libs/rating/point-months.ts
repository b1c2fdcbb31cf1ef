import { groupBy, messageOf, unique } from '#basics';
import type { Month } from '#calendar';
import { type RegisteredContract, runsIn } from '#contracts';
import type { Batch } from '#event-store';
import type { MeteredMonth } from '#metering';
import {
  loadSpotMonths,
  type Measures,
  needsNeighbours,
  type PriceList,
  quarterChannelsOf,
  spotAreasOf,
  spotStream,
} from '#tariffs';
import { keepQuarters, type WantedQuarters } from './kept-quarters';
import {
  contractDeterminants,
  type PinnedDeterminants,
  productionAmong,
} from './rules/determinants/contract-determinants';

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
  readonly figures: PinnedDeterminants | Unfigured;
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
      return { contract: contract.id, month, figures: contractDeterminants(contract, prices, known) };
    } catch (error) {
      return { contract: contract.id, month, figures: { failure: messageOf(error) } };
    }
  });
}
