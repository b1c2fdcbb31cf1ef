import { type Day, earliest, latest } from '#calendar';
import type { Channel } from '#metering/rules';
import type { LineRule } from '../language';
import type { Calendar, Hours } from './windows';

/** What a component is read against. */
export interface Context extends Calendar {
  readonly channel: Channel;
  readonly billingPeriod: string | undefined;
  /** How a component that follows the spot price is measured. `said` is its name and description. */
  readonly spotMeasureFor: (said: string) => UnnamedMeasure['how'];
}

/** From the start of one day to the start of another. */
export interface Days {
  readonly from: Day;
  readonly until: Day;
}

export const ALL_DAYS: Days = { from: '0000-01-01', until: '9999-01-01' };

export function common(a: Days, b: Days): Days | undefined {
  const days = { from: latest(a.from, b.from), until: earliest(a.until, b.until) };
  return days.from < days.until ? days : undefined;
}

/** A measure whose windows have no names yet. */
export interface UnnamedMeasure {
  readonly of: Channel;
  readonly hours: Hours;
  readonly how:
    | { readonly take: 'energy' }
    | { readonly take: 'spot-value'; readonly area: string; readonly minutes?: 60 }
    | { readonly take: 'peak'; readonly top?: number; readonly onePerDay?: boolean; readonly minutes?: 15 };
  /** Further hours, which count at a weight. */
  readonly weighted?: { readonly hours: Hours; readonly weight: string };
}

/** How a component bills. */
export interface Rate extends Pick<LineRule, 'per' | 'unit'> {
  readonly code: 'fixed' | 'transfer' | 'power' | 'reactive';
  readonly price: string;
  readonly measure?: UnnamedMeasure;
  /** This share of another measure is free. */
  readonly free?: { readonly measure: UnnamedMeasure; readonly share: string };
}

/** A component that has been understood. It becomes one line. */
export interface Fee extends Rate, Days {
  readonly name: string;
  readonly reference: string | undefined;
  /** Where in the tariff it stands. */
  readonly place: string;
}

/** The fees that hold on some of a version's days, cut to those. One that does not hold on all of them is a season. */
export function feesDuring(fees: readonly Fee[], version: Days): (Fee & { isSeason: boolean })[] {
  return fees.flatMap((fee) => {
    const days = common(fee, version);
    return days ? { ...fee, ...days, isSeason: days.from > version.from || days.until < version.until } : [];
  });
}

export function isFree({ price }: Rate): boolean {
  return price === '0';
}
