/** A point's readings as powers to draw, and the stretches to mark on them. */
import { z } from 'zod';
import { chunks, ValidationError } from '#basics';
import { type Day, type Hour, hoursIn, hourText, type Month, type Span, spanOfDays, spanOfMonth } from '#calendar';
import { type ChannelHours, type CountingValue, isWhole } from '#metering/rules';

const MAX_DAYS = { hour: 366, quarter: 62 };

export const stretchSchema = z.object({ from: z.string(), until: z.string() });
export type Stretch = z.infer<typeof stretchSchema>;

/** The mean kW or kVAr of each step. Null where a value is missing. */
export type Powers = (number | null)[];

export function stretchOf({ first, end }: Span): Stretch {
  return { from: hourText(first), until: hourText(end) };
}

export function hourlyPowers(month: Month, hours: ChannelHours | undefined): Powers {
  return Array.from({ length: hoursIn(spanOfMonth(month)) }, (_, index) =>
    hours && isWhole(hours.state[index] ?? 0) ? (hours.wh[index] ?? 0) / 1000 : null,
  );
}

/** Shorter values are summed to the quarter, as are those of a sum's parts. A longer one gives its quarters one power. */
export function quarterPowers(
  month: Month,
  values: readonly Pick<CountingValue, 'minute' | 'wh' | 'reading'>[],
  parts = 1,
): Powers {
  const quarters = Array.from({ length: 4 * hoursIn(spanOfMonth(month)) }, () => ({ watts: 0, minutes: 0 }));
  for (const { minute, wh, reading } of values) {
    for (const quarter of quarters.slice(Math.floor(minute / 15), Math.ceil((minute + reading.minutes) / 15))) {
      quarter.watts += (wh * 60) / Math.max(15, reading.minutes);
      quarter.minutes += Math.min(15, reading.minutes);
    }
  }
  return quarters.map(({ watts, minutes }) => (minutes === 15 * parts ? watts / 1000 : null));
}

export function covers(spans: readonly Span[], hour: Hour): boolean {
  return spans.some(({ first, end }) => first <= hour && hour < end);
}

/** An hour has a power only if all of its quarters do. */
export function hoursOfQuarters(quarters: Powers): Powers {
  return [...chunks(quarters, 4)].map((own) =>
    own.includes(null) ? null : Math.round(250 * own.reduce<number>((all, power) => all + (power ?? 0), 0)) / 1000,
  );
}

/** The hours of a curve's days. Days in the wrong order, or too many of them, are refused. */
export function spanOfCurve({ from, through }: { from: Day; through: Day }, step: keyof typeof MAX_DAYS): Span {
  const span = spanOfDays(from, through);
  if (through < from) throw new ValidationError('inconsistent', `through: ${through} is before ${from}`, ['through']);
  if (hoursIn(span) > 24 * MAX_DAYS[step])
    throw new ValidationError('limit-exceeded', `a curve by ${step}s covers at most ${MAX_DAYS[step]} days`);
  return span;
}
