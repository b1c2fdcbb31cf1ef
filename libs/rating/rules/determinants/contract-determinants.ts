import { type Month, spanOfDays, spanOfMonth } from '#calendar';
import { type Contract, NO_END, type RegisteredContract, spanIn, termsIn } from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import type { MonthHours } from '#metering/rules';
import { type Measuring, needsNeighbours, type PriceList, spotAreasOf, type SpotMonth } from '#tariffs/rules';
import { type Determinants, determinantsOf } from './determinants';
import type { MonthQuarters } from './quarters';

/** A contract's figures for a month, with the events that they were taken from. */
export interface PinnedDeterminants extends Determinants {
  readonly pins: readonly EventReference[];
  /** By a later version's first month: those of its measures that the month's own version lacks. */
  readonly borrowed?: Readonly<Record<Month, PinnedDeterminants>>;
}

/** What is known of a point's month. Only what the tariff needs has to be there. */
export interface PointMonth {
  readonly month: Month;
  readonly readings?: { readonly pin: EventReference; readonly hours: MonthHours };
  readonly quarters?: MonthQuarters;
  /** The production contracts on the point. */
  readonly production?: readonly RegisteredContract[];
  readonly spot?: readonly (SpotMonth & { readonly pin: EventReference })[];
}

export function productionAmong<T extends Contract>(contracts: readonly T[], prices: PriceList): T[] {
  return contracts.filter(({ tariff }) => prices.versionsOf(tariff)[0]?.definition.direction === 'production');
}

function withoutReactive({ reactiveImport, ...hours }: MonthHours): MonthHours {
  return hours;
}

function figuresBy({ tariff, measures }: Measuring, contract: Contract, known: PointMonth): PinnedDeterminants {
  const { month, readings, quarters } = known;
  const areas = spotAreasOf(measures);
  const hours = readings?.hours ?? {};
  const spot = known.spot?.filter((series) => series.month === month && areas.includes(series.area)) ?? [];
  const production = (needsNeighbours(measures) ? (known.production ?? []) : [])
    .map(({ pin, cancelled, from, through = NO_END }) => ({ pin, cancelled, ...spanOfDays(from, through) }))
    .filter(
      ({ cancelled, first, end }) => !cancelled && first < spanOfMonth(month).end && end > spanOfMonth(month).first,
    );
  const figures = determinantsOf({
    tariff,
    measures,
    month,
    span: spanIn(contract, month),
    terms: termsIn(contract, month),
    hours: contract.reactiveMetered ? hours : withoutReactive(hours),
    quarters,
    production,
    spot,
  });
  if (!contract.reactiveMetered) {
    delete figures.missing.reactiveImport;
    delete figures.missingUnbilled?.reactiveImport;
  }
  return Object.assign(figures, {
    pins: [...(readings ? [readings] : []), ...production, ...spot].map(({ pin }) => pin),
  });
}

export function contractDeterminants(contract: Contract, prices: PriceList, known: PointMonth): PinnedDeterminants {
  const tariff = prices.get(contract.tariff, known.month);
  const own = figuresBy({ tariff, measures: tariff.measures }, contract, known);
  const borrowed = prices
    .lendersTo(contract.tariff, known.month)
    .map((lender) => [lender.tariff.definition.from, figuresBy(lender, contract, known)] as const);
  return borrowed.length > 0 ? { ...own, borrowed: Object.fromEntries(borrowed) } : own;
}
