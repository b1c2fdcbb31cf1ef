import type { Day } from '#calendar';
import type { Channel } from '#metering/rules';
import type { LineRule } from '../language';
import type { Hours } from './windows';

/** From the start of one day to the start of another. */
export interface Days {
  readonly from: Day;
  readonly until: Day;
}

export const ALL_DAYS: Days = { from: '0000-01-01', until: '9999-01-01' };

/** A measure whose windows have no names yet. */
export interface Taken {
  readonly of: Channel;
  readonly hours: Hours;
  readonly how:
    | { readonly take: 'energy' }
    | { readonly take: 'spot-value'; readonly area: string }
    | { readonly take: 'peak'; readonly top?: number; readonly onePerDay?: boolean; readonly minutes?: 15 };
  /** Further hours, which count at a weight. */
  readonly weighted?: { readonly hours: Hours; readonly weight: string };
}

/** How a component bills. */
export interface Rate extends Pick<LineRule, 'per' | 'unit'> {
  readonly code: 'fixed' | 'transfer' | 'power' | 'reactive';
  readonly price: string;
  readonly taken?: Taken;
  /** This share of another figure is free. */
  readonly free?: { readonly taken: Taken; readonly share: string };
}

/** A component that has been understood. It becomes one line. */
export interface Fee extends Rate, Days {
  readonly name: string;
  readonly reference: string | undefined;
  /** Where in the tariff it stands. */
  readonly place: string;
}

export function isFree({ price }: Rate): boolean {
  return price === '0';
}
