/** A document's period as it is rated again from the document's inputs, and the metered values that went into it. */
import { memoized } from '#basics';
import { type Hour, HOUR_MS, type Month, monthAt, type Span, spanOfMonth } from '#calendar';
import { spanIn } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import { inputsFrom, type ReferencedInputs, type StoredDocument } from '#invoicing/rules';
import { type Channel, type CountingValue, countingValues } from '#metering/rules';
import { type Bill, billPeriod, type Side } from '#rating/rules';

export interface Recomputed {
  readonly events: readonly LoggedEvent[];
  readonly inputs: ReferencedInputs;
  readonly bill: Bill;
  /** The values that count in the contract's own hours of a month. The other hours may be another customer's. */
  readonly valuesIn: (month: Month) => CountingValue[];
}

export function recomputedFrom(document: StoredDocument, events: readonly LoggedEvent[]): Recomputed {
  const inputs = inputsFrom(document, events);
  const valuesIn = memoized((month: Month) =>
    valuesWithin(month, spanIn(inputs.contract, month), countingValues(inputs.rankingIn(month))),
  );
  return { events, inputs, bill: billPeriod(inputs, document.period, inputs.adjustments), valuesIn };
}

/** The charges of one of a period's two invoices, in the order of its lines. */
export function chargesOn({ charges }: Bill, side: Side): Bill['charges'] {
  return charges.filter(({ line }) => (line.compensation ?? false) === (side === 'compensation'));
}

export function hourOfMinute(month: Month, minute: number): Hour {
  return spanOfMonth(month).first + Math.floor(minute / 60);
}

export function valuesWithin(month: Month, { first, end }: Span, values: readonly CountingValue[]): CountingValue[] {
  return values.filter(({ minute }) => first <= hourOfMinute(month, minute) && hourOfMinute(month, minute) < end);
}

export function valuesAt({ valuesIn }: Recomputed, hour: Hour, channel: Channel): CountingValue[] {
  const month = monthAt(hour * HOUR_MS);
  return valuesIn(month).filter((value) => value.channel === channel && hourOfMinute(month, value.minute) === hour);
}
