/** The reading message: the value of a Kafka record, and a line of a `.jsonl` file. */
import { z } from 'zod';
import { grouped } from '#basics/money';
import { quoted, Refusal } from '#basics/refusal';
import { id, parse } from '#basics/schema';
import { DAY_MS, instantText, MINUTE_MS } from '#calendar/normal-time';
import { instant } from '#calendar/time-text';
import { whOfNumber, whOfText } from './energy';
import { type Channel, CHANNELS, channelsOf, MAX_HOUR_WH, QUALITIES, type Reading, type Resolution } from './reading';

const MINUTES = { PT5M: 5, PT15M: 15, PT30M: 30, PT1H: 60, PT60M: 60 } as const;
const MAX_DAYS = 366;

/** The values themselves are checked as they are turned into Wh: a schema's step per value would cost more than all else. */
const values = z
  .custom<unknown[]>((list) => Array.isArray(list) && list.length > 0, 'must be a list of at least one value')
  .meta({ type: 'array', minItems: 1, items: { type: ['number', 'string', 'null'], minimum: 0 } });

export const messageSchema = z.object({
  meteringPoint: id,
  start: instant,
  resolution: z.enum(Object.keys(MINUTES) as (keyof typeof MINUTES)[]),
  registeredAt: instant.nullish(),
  quality: z.enum(QUALITIES).nullish(),
  meterId: id.nullish(),
  channels: z.strictObject({
    activeImport: values.optional(),
    activeExport: values.optional(),
    reactiveImport: values.optional(),
    reactiveExport: values.optional(),
  }),
});

function toWh(channel: Channel, written: readonly unknown[], minutes: Resolution): (number | null)[] {
  if (written.length * minutes > MAX_DAYS * 24 * 60) {
    throw new Refusal(`channels.${channel}: holds more than ${MAX_DAYS} days of values`);
  }
  const maxWh = (MAX_HOUR_WH * minutes) / 60;
  return written.map((value, index) => {
    if (value === null) return null;
    const wh = typeof value === 'number' ? whOfNumber(value) : typeof value === 'string' ? whOfText(value) : NaN;
    if (wh <= maxWh) return wh;
    const cause =
      wh > maxWh ? `at most ${grouped(Math.floor(maxWh / 1000))} kWh` : 'a number that is not negative, or null';
    throw new Refusal(`channels.${channel}[${index}]: must be ${cause}, not ${quoted(value)}`);
  });
}

/** A value registered in the future would outrank every correction until then. */
export function checkRegisteredAt(registeredAtMs: number, nowMs: number): void {
  if (registeredAtMs > nowMs + DAY_MS) {
    throw new Refusal(`registeredAt: ${instantText(registeredAtMs)} is more than a day ahead`);
  }
}

export function readMessage(json: unknown, nowMs: number): Reading {
  const message = parse(messageSchema, json);
  const minutes = MINUTES[message.resolution];
  if (message.start % (minutes * MINUTE_MS) !== 0) {
    throw new Refusal(`start: ${instantText(message.start)} does not lie on the grid of ${message.resolution}`);
  }
  if (message.registeredAt) checkRegisteredAt(message.registeredAt, nowMs);
  const channels = channelsOf(message.channels);
  if (channels.length === 0) throw new Refusal(`channels: needs one of ${CHANNELS.join(', ')}`);
  const wh: Reading['wh'] = {};
  for (const [channel, written] of channels) wh[channel] = toWh(channel, written, minutes);
  return {
    point: message.meteringPoint,
    startMs: message.start,
    minutes,
    registeredAtMs: message.registeredAt ?? undefined,
    quality: message.quality ?? 'measured',
    meterId: message.meterId ?? undefined,
    wh,
  };
}
