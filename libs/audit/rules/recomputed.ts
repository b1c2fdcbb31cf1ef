/** A bill that was made again from its pins, and the values that went into it. */
import { memoized } from '#basics';
import { type Hour, HOUR_MS, type Month, monthAt, type Span, spanOfMonth } from '#calendar';
import { spanIn } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import type { PinnedInputs } from '#invoicing/rules';
import { type Channel, type CountingValue, countingValues } from '#metering/rules';
import type { Bill, Side } from '#rating/rules';

export interface Recomputed {
  readonly events: readonly LoggedEvent[];
  readonly inputs: PinnedInputs;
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
  constructor(private readonly inputs: PinnedInputs) {}

  /** Only those of the contract's own hours: the rest of a month may be another customer's. */
  readonly valuesIn = memoized((month: Month): CountingValue[] => {
    const span = spanIn(this.inputs.contract, month);
    const values = countingValues(month, this.inputs.readingsIn(month));
    return values.filter(({ minute }) => isWithin(span, hourOfMinute(month, minute)));
  });

  valuesAt(hour: Hour, channel: Channel): CountingValue[] {
    const month = monthAt(hour * HOUR_MS);
    return this.valuesIn(month).filter(
      (value) => value.channel === channel && hourOfMinute(month, value.minute) === hour,
    );
  }
}
