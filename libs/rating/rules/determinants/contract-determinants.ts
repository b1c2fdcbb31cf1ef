import { type Month, spanOfDays } from '#calendar';
import { type Contract, NO_END, type RegisteredContract, runsIn, spanIn, stintsIn, termsIn } from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import type { MonthHours, MonthQuarters } from '#metering/rules';
import {
  type Measures,
  type Measuring,
  type PriceList,
  type ReferencedSpotMonth,
  spotAreasOf,
  traitsOf,
} from '#tariffs/rules';
import { type Determinants, determinantsOf } from './determinants';

/** A contract's determinants for a month, with the events that they were taken from. */
export interface ContractDeterminants extends Determinants {
  readonly references: readonly EventReference[];
  /** The month as later versions of the tariff measure it when they look back, by each version's first month. */
  readonly byLaterVersions?: Readonly<Record<Month, ContractDeterminants>>;
}

interface ReferencedHours {
  readonly references: readonly EventReference[];
  readonly hours: MonthHours;
}

/** What is known of a point's month. Only what the tariff needs has to be there. */
export interface KnownMonth {
  readonly month: Month;
  readonly readings?: ReferencedHours;
  readonly quarters?: MonthQuarters;
  /** The production contracts on the point. */
  readonly production?: readonly RegisteredContract[];
  readonly spot?: readonly ReferencedSpotMonth[];
}

export function productionAmong<T extends Contract>(contracts: readonly T[], prices: PriceList): T[] {
  return contracts.filter(({ tariff }) => prices.directionOf(tariff) === 'production');
}

function measuredBy({ tariff, measures }: Measuring, contract: Contract, known: KnownMonth): ContractDeterminants {
  const { month, readings, quarters } = known;
  const areas = spotAreasOf(measures);
  const spot = known.spot?.filter((series) => series.month === month && areas.includes(series.area)) ?? [];
  const needsProduction = measures.some(([, measure]) => traitsOf(measure).needsProduction);
  const production = needsProduction ? (known.production ?? []).filter((other) => runsIn(other, month)) : [];
  const hours = { ...readings?.hours };
  if (!contract.reactiveMetered) delete hours.reactiveImport;
  const determinants = determinantsOf({
    tariff,
    measures,
    month,
    span: spanIn(contract, month),
    terms: termsIn(contract, month),
    hours,
    quarters,
    production: production.map(({ from, through = NO_END }) => spanOfDays(from, through)),
    spot,
  });
  if (!contract.reactiveMetered) {
    delete determinants.missing.reactiveImport;
    delete determinants.missingUnbilled?.reactiveImport;
  }
  const references = [
    ...(readings?.references ?? []),
    ...production.map((other) => other.reference),
    ...spot.map((series) => series.reference),
  ];
  return Object.assign(determinants, { references });
}

/** All that is taken from a month's hours for a contract, on whichever tariffs it has then. */
export function measuresOf(contract: Contract, month: Month, prices: PriceList): Measures {
  return stintsIn(contract, month, prices).flatMap(({ stint }) => prices.measuresIn(stint.tariff, month));
}

/** The contract must be a single stint. */
export function contractDeterminants(contract: Contract, prices: PriceList, known: KnownMonth): ContractDeterminants {
  const tariff = prices.get(contract.tariff, known.month);
  const own = measuredBy({ tariff, measures: tariff.measures }, contract, known);
  const later = prices
    .laterVersionsMeasuring(contract.tariff, known.month)
    .map((version) => [version.tariff.definition.from, measuredBy(version, contract, known)] as const);
  return later.length > 0 ? { ...own, byLaterVersions: Object.fromEntries(later) } : own;
}
