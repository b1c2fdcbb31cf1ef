import { groupBy } from '#basics';
import type { Month } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { bestFirst, type CountingValue, countingValues, type Delivered } from './best-values';
import type { RetractedRange } from './events';
import { addToHours, minuteOfMonth } from './hours';
import type { Channel } from './reading';

export interface Choice {
  readonly fromMs: number;
  readonly untilMs: number;
  readonly channel?: Channel;
  /** A delivery's id, or its beginning up to a colon. Without it, the values that count now are meant. */
  readonly delivery?: string;
}

/** The file or request that a delivery was part of, or the Kafka record. */
export function originOf(delivery: string): string {
  return /^(file|http):[^:]+|^estimate\b/.exec(delivery)?.[0] ?? delivery;
}

function valuesOf(month: Month, delivered: Delivered): CountingValue[] {
  const values: CountingValue[] = [];
  addToHours({}, month, delivered.data, (channel, minute, wh) => values.push({ ...delivered, channel, minute, wh }));
  return values;
}

function isFrom(delivery: string, origin: string): boolean {
  return `${delivery}:`.startsWith(`${origin}:`);
}

/** The values of a stream that are chosen and lie wholly in the span. */
export function chosenValues(month: Month, events: readonly LoggedEvent[], choice: Choice): CountingValue[] {
  const { delivery, channel } = choice;
  const [from, until] = [minuteOfMonth(choice.fromMs, month), minuteOfMonth(choice.untilMs, month)];
  const values =
    delivery === undefined
      ? countingValues(month, events)
      : bestFirst(month, events).flatMap((each) => (isFrom(each.data.delivery, delivery) ? valuesOf(month, each) : []));
  return values.filter(
    (value) =>
      (channel ?? value.channel) === value.channel &&
      value.minute >= from &&
      value.minute + value.data.minutes <= until,
  );
}

/** The values as unbroken runs. */
export function runsOf(values: readonly CountingValue[]): RetractedRange[] {
  const runs: { revision: number; channel: Channel; from: number; until: number }[] = [];
  for (const series of groupBy(values, ({ event, channel }) => `${event.revision} ${channel}`).values()) {
    for (const [index, { event, data, channel, minute }] of series.entries()) {
      const last = index > 0 ? runs.at(-1) : undefined;
      if (last?.until === minute) last.until += data.minutes;
      else runs.push({ revision: event.revision, channel, from: minute, until: minute + data.minutes });
    }
  }
  return runs;
}

/** The registers in the span from these origins. If they stayed, estimates would be scaled to the retracted meter. */
export function chosenRegisters(
  month: Month,
  events: readonly LoggedEvent[],
  { fromMs, untilMs, channel: only }: Choice,
  origins: readonly string[],
): RetractedRange[] {
  return bestFirst(month, events).flatMap(({ event: { revision }, data: { delivery, registers = [] } }) =>
    registers.flatMap(({ channel, atMs }) => {
      const isChosen = (only ?? channel) === channel && atMs >= fromMs && atMs <= untilMs;
      const minute = minuteOfMonth(atMs, month);
      return isChosen && origins.some((origin) => isFrom(delivery, origin))
        ? { revision, channel, from: minute, until: minute }
        : [];
    }),
  );
}
