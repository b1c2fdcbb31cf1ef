import { type Month, spanOfDays, spanOfMonth } from '#calendar/normal-time';
import { type Contract, NO_END, type RegisteredContract, spanIn, termsIn } from '#contracts/rules/contract';
import type { Pin } from '#event-store/rules/event';
import type { MonthHours } from '#metering/rules/hours';
import type { SpotMonth } from '#tariffs/rules/events';
import { type Figures, figuresOf } from '#tariffs/rules/figures';
import type { PriceList } from '#tariffs/rules/price-list';
import type { MonthQuarters } from '#tariffs/rules/quarters';
import { type Measuring, needsNeighbours, spotAreasOf } from '#tariffs/rules/tariff';

/** A contract's figures for a month, with the events that they were taken from. */
export interface PinnedFigures extends Figures {
  readonly pins: readonly Pin[];
  /** By a later version's first month: those of its measures that the month's own version lacks. */
  readonly borrowed?: Readonly<Record<Month, PinnedFigures>>;
}

/** What is known of a point's month. Only what the tariff needs has to be there. */
export interface PointMonth {
  readonly month: Month;
  readonly readings?: { readonly pin: Pin; readonly hours: MonthHours };
  readonly quarters?: MonthQuarters;
  /** The production contracts on the point. */
  readonly production?: readonly RegisteredContract[];
  readonly spot?: readonly (SpotMonth & { readonly pin: Pin })[];
}

export function productionAmong<T extends Contract>(contracts: readonly T[], prices: PriceList): T[] {
  return contracts.filter(({ tariff }) => prices.versionsOf(tariff)[0]?.definition.direction === 'production');
}

function withoutReactive({ reactiveImport, ...hours }: MonthHours): MonthHours {
  return hours;
}

function figuresBy({ tariff, measures }: Measuring, contract: Contract, known: PointMonth): PinnedFigures {
  const { month, readings, quarters } = known;
  const areas = spotAreasOf(measures);
  const hours = readings?.hours ?? {};
  const spot = known.spot?.filter((series) => series.month === month && areas.includes(series.area)) ?? [];
  const production = (needsNeighbours(measures) ? (known.production ?? []) : [])
    .map(({ pin, cancelled, from, through = NO_END }) => ({ pin, cancelled, ...spanOfDays(from, through) }))
    .filter(
      ({ cancelled, first, end }) => !cancelled && first < spanOfMonth(month).end && end > spanOfMonth(month).first,
    );
  const figures = figuresOf({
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

export function contractFigures(contract: Contract, prices: PriceList, known: PointMonth): PinnedFigures {
  const tariff = prices.get(contract.tariff, known.month);
  const own = figuresBy({ tariff, measures: tariff.measures }, contract, known);
  const borrowed = prices
    .lendersTo(contract.tariff, known.month)
    .map((lender) => [lender.tariff.definition.from, figuresBy(lender, contract, known)] as const);
  return borrowed.length > 0 ? { ...own, borrowed: Object.fromEntries(borrowed) } : own;
}
