/** The reading message: the value of a Kafka record, and a line of a `.jsonl` file. */
import { z } from 'zod';
import { decimal, fieldProblem, grouped, id, parse, quoted, ValidationError } from '#basics';
import { instant, instantText, MINUTE_MS } from '#calendar';
import { whOfNumber, whOfText } from './energy';
import { InWh } from './quick-parse';
import {
  type Channel,
  CHANNELS,
  channelsOf,
  maxWh,
  type PerChannel,
  QUALITIES,
  type Reading,
  type Resolution,
} from '../reading';
import { checkRegisteredAt } from './registered-at';
import { type Counter, differencesOf, MAX_REGISTER_WH } from './registers';

const MINUTES = { PT5M: 5, PT15M: 15, PT30M: 30, PT1H: 60, PT60M: 60 } as const;
const MAX_DAYS = 366;

/** The values are checked as they are turned into Wh, since zod would take longer over them than all the rest does. */
function perChannel<List>(): z.ZodType<PerChannel<List>> {
  const isList = (list: unknown): boolean => list instanceof InWh || (Array.isArray(list) && list.length > 0);
  const values = z
    .custom<List>(isList, 'must be a list of at least one value')
    .meta({ type: 'array', minItems: 1, items: { type: ['number', 'string', 'null'], minimum: 0 } })
    .optional();
  return z.strictObject({ activeImport: values, activeExport: values, reactiveImport: values, reactiveExport: values });
}

/** What a counter is multiplied by, for a meter behind transformers. */
export const meterConstant = decimal
  .transform(Number)
  .refine((constant) => constant > 0 && constant <= 1e7, 'must be above 0 and at most 10 000 000');

export const messageSchema = z.object({
  meteringPoint: id,
  start: instant,
  resolution: z.enum(Object.keys(MINUTES) as (keyof typeof MINUTES)[]),
  registeredAt: instant.nullish(),
  quality: z.enum(QUALITIES).nullish(),
  meterId: id.nullish(),
  channels: perChannel<unknown[] | InWh>()
    .optional()
    .describe('Energy per interval, in kWh or kVArh. Needed unless there are registers.'),
  registers: perChannel<unknown[]>()
    .optional()
    .describe("The meter's counters, at the start and at each step after it."),
  meterConstant: meterConstant.nullish().describe('What the registers are multiplied by.'),
});

const compiledSchema = z.compile(messageSchema, { strict: true });

type Field = [string, Channel];

function checkLength(field: Field, written: readonly unknown[], minutes: Resolution): void {
  if ((written.length - 1) * minutes > MAX_DAYS * 24 * 60)
    throw new ValidationError([fieldProblem('limit-exceeded', field, `holds more than ${MAX_DAYS} days of values`)]);
}

function outOfRange(path: [...Field, number], value: unknown, wh: number, limitWh: number): ValidationError {
  const cause =
    wh > limitWh ? `at most ${grouped(Math.floor(limitWh / 1000))} kWh` : 'a number that is not negative, or null';
  return new ValidationError([fieldProblem('invalid', path, `must be ${cause}, not ${quoted(value)}`)]);
}

function whOf(value: unknown): number {
  return typeof value === 'number' ? whOfNumber(value) : typeof value === 'string' ? whOfText(value) : NaN;
}

function toWh(channel: Channel, written: readonly unknown[] | InWh, minutes: Resolution): readonly (number | null)[] {
  checkLength(['channels', channel], written instanceof InWh ? written.wh : written, minutes);
  if (written instanceof InWh) return written.wh;
  const limitWh = maxWh(minutes);
  const values: (number | null)[] = [];
  for (const value of written) {
    const wh = value === null ? null : whOf(value);
    if (wh !== null && !(wh <= limitWh)) throw outOfRange(['channels', channel, values.length], value, wh, limitWh);
    // V8 writes 32-bit integers as JSON far more quickly than doubles.
    values.push(wh === null ? null : wh | 0);
  }
  return values;
}

function toCounters(channel: Channel, written: readonly unknown[], reading: Reading, constant: number): Counter[] {
  const { startMs, minutes } = reading;
  checkLength(['registers', channel], written, minutes);
  return written.flatMap((value, index) => {
    if (value === null) return [];
    const wh = whOf(value) * constant;
    if (!(wh <= MAX_REGISTER_WH)) throw outOfRange(['registers', channel, index], value, wh, MAX_REGISTER_WH);
    return { channel, atMs: startMs + index * minutes * MINUTE_MS, minutes, dialWh: Number(value) * 1000, constant };
  });
}

/** Gives a message's energy as a reading, and its counters apart, not yet turned into energy. */
export function parseMessage(json: unknown, nowMs: number): { reading: Reading; counters: Counter[][] } {
  const message = parse(compiledSchema, json);
  const minutes = MINUTES[message.resolution];
  if (message.start % (minutes * MINUTE_MS) !== 0) {
    const cause = `${instantText(message.start)} does not lie on the grid of ${message.resolution}`;
    throw new ValidationError([fieldProblem('invalid', ['start'], cause)]);
  }
  if (message.registeredAt) checkRegisteredAt(message.registeredAt, nowMs);
  const [channels, registers] = [channelsOf(message.channels ?? {}), channelsOf(message.registers ?? {})];
  if (channels.length + registers.length === 0)
    throw new ValidationError([fieldProblem('missing', ['channels'], `needs one of ${CHANNELS.join(', ')}`)]);
  const wh: Reading['wh'] = {};
  for (const [channel, written] of channels) wh[channel] = toWh(channel, written, minutes);
  const reading: Reading = {
    point: message.meteringPoint,
    startMs: message.start,
    minutes,
    registeredAtMs: message.registeredAt ?? undefined,
    quality: message.quality ?? 'measured',
    meterId: message.meterId ?? undefined,
    wh,
  };
  const constant = message.meterConstant ?? 1;
  return { reading, counters: registers.map(([channel, written]) => toCounters(channel, written, reading, constant)) };
}

/** A channel that has both energy and registers keeps its energy, and the registers tell the totals of its gaps. */
export function withCounters(reading: Reading, counters: readonly Counter[][]): Reading {
  if (counters.length === 0) return reading;
  const wh: PerChannel<(number | null)[]> = {};
  const differences = counters.map(differencesOf);
  for (const { from, wh: value } of differences.flatMap(({ steps }) => steps)) {
    const values = (wh[from.channel] ??= []);
    while (reading.startMs + values.length * reading.minutes * MINUTE_MS < from.atMs) values.push(null);
    values.push(value);
  }
  const registers = differences.flatMap(({ ends }) => ends.map(({ register }) => register));
  return { ...reading, wh: { ...wh, ...reading.wh }, registers };
}

export function readMessage(json: unknown, nowMs: number): Reading {
  const { reading, counters } = parseMessage(json, nowMs);
  return withCounters(reading, counters);
}
