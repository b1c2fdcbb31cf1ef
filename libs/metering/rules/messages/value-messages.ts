/** The values that count, written as reading messages that name their point. */
import { z } from 'zod';
import { groupBy } from '#basics';
import { type Day, dayAt, instantText, type Month } from '#calendar';
import { instantOfMinute, isEstimated, isWhole, type MonthHours } from '../hours/hours';
import { type Channel, CHANNELS, channelsOf, type PerChannel, QUALITIES } from '../reading';
import type { RankedReading } from '../values/ranked-reading';

const RESOLUTION_NAMES = { 5: 'PT5M', 15: 'PT15M', 30: 'PT30M', 60: 'PT1H' } as const;

export const valueMessageSchema = z.object({
  meteringPoint: z.string(),
  start: z.string(),
  resolution: z.enum(Object.values(RESOLUTION_NAMES)),
  quality: z.enum(QUALITIES),
  registeredAt: z.string().optional().describe("The latest of its values'. The zeros of an outage have none."),
  channels: z.partialRecord(z.enum(CHANNELS), z.array(z.number().nullable())).describe('In kWh or kVArh.'),
});

export type ValueMessage = z.infer<typeof valueMessageSchema>;

export interface OutgoingValue {
  readonly channel: Channel;
  readonly minute: number;
  readonly wh: number;
  readonly reading: Pick<RankedReading, 'minutes' | 'quality' | 'registeredAtMs'>;
}

/** A summed point's values are its hours, since its parts need not have the same resolution. */
export function valuesOfHours(hours: MonthHours): OutgoingValue[] {
  const values = channelsOf(hours).flatMap(([channel, { wh, state }]) =>
    [...state].flatMap((own, hour): OutgoingValue[] => {
      const reading = { minutes: 60, quality: isEstimated(own) ? 'estimated' : 'measured', registeredAtMs: 0 } as const;
      return isWhole(own) ? [{ channel, minute: 60 * hour, wh: wh[hour] ?? 0, reading }] : [];
    }),
  );
  return values.sort((a, b) => a.minute - b.minute);
}

function messageOf(meteringPoint: string, month: Month, values: readonly OutgoingValue[]): ValueMessage {
  const [{ minute: first, reading }] = values as [OutgoingValue];
  const channels: PerChannel<(number | null)[]> = {};
  for (const wanted of CHANNELS) {
    for (const { channel, minute, wh } of values) {
      if (channel !== wanted) continue;
      const list = (channels[channel] ??= []);
      while (first + list.length * reading.minutes < minute) list.push(null);
      list.push(wh / 1000);
    }
  }
  const registeredAtMs = Math.max(...values.map((value) => value.reading.registeredAtMs));
  return {
    meteringPoint,
    start: instantText(instantOfMinute(first, month)),
    resolution: RESOLUTION_NAMES[reading.minutes],
    quality: reading.quality,
    registeredAt: registeredAtMs > 0 ? instantText(registeredAtMs) : undefined,
    channels,
  };
}

/** For each day that has any of these values, a message for each resolution and quality. They come in order of time. */
export function messagesByDay(point: string, month: Month, values: readonly OutgoingValue[]): Map<Day, ValueMessage[]> {
  const days = [...groupBy(values, ({ minute }) => dayAt(instantOfMinute(minute, month)))].map(([day, own]) => {
    const alike = groupBy(own, ({ reading }) => `${reading.minutes} ${reading.quality}`);
    return [day, [...alike.values()].map((some) => messageOf(point, month, some))] as const;
  });
  return new Map(days);
}
