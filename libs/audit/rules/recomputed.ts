/** A bill that was made again from its pins, and the values that went into it. */
import { memoized } from '#basics/collections';
import { type Hour, HOUR_MS, type Month, monthAt, type Span, spanOfMonth } from '#calendar/normal-time';
import { spanIn } from '#contracts/rules/contract';
import type { LoggedEvent } from '#event-store/rules/event';
import { countingValues, type CountingValue } from '#metering/rules/best-values';
import type { Channel } from '#metering/rules/reading';
import type { Bill, Side } from '#settlement/rules/bill';
import type { PinnedFacts } from '#settlement/rules/pinned-facts';

export interface Recomputed {
  readonly events: readonly LoggedEvent[];
  readonly facts: PinnedFacts;
  readonly bill: Bill;
}

/** In the order of that invoice's lines. */
export function chargesOn({ charges }: Bill, side: Side): Bill['charges'] {
  return charges.filter(({ line }) => (line.compensation ?? false) === (side === 'compensation'));
}

export function hourOfMinute(month: Month, minute: number): Hour {
  return spanOfMonth(month).first + Math.floor(minute / 60);
}

function isWithin({ first, end }: Span, hour: Hour): boolean {
  return first <= hour && hour < end;
}

export class Metered {
  constructor(private readonly facts: PinnedFacts) {}

  /** Only those of the contract's own hours: the rest of a month may be another customer's. */
  readonly valuesIn = memoized((month: Month): CountingValue[] => {
    const span = spanIn(this.facts.contract, month);
    const values = countingValues(month, this.facts.readingsIn(month));
    return values.filter(({ minute }) => isWithin(span, hourOfMinute(month, minute)));
  });

  valuesAt(hour: Hour, channel: Channel): CountingValue[] {
    const month = monthAt(hour * HOUR_MS);
    return this.valuesIn(month).filter(
      (value) => value.channel === channel && hourOfMinute(month, value.minute) === hour,
    );
  }
}
