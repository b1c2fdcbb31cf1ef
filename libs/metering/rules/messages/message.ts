/** The reading message: the value of a Kafka record, and a line of a `.jsonl` file. */
import { z } from 'zod';
import { decimal, fieldProblem, grouped, id, parse, type Problem, quoted, ValidationError } from '#basics';
import { instant, instantText, MINUTE_MS } from '#calendar';
import { exactWh, whOfNumber, whOfText } from './energy';
import { InWh } from './quick-parse';
import {
  byMonth,
  type Channel,
  CHANNELS,
  channelsOf,
  lengthOf,
  maxWh,
  type PerChannel,
  QUALITIES,
  type Reading,
  type Resolution,
  snapped,
} from '../reading';
import { checkRegisteredAt } from './registered-at';
import { MAX_REGISTER_WH } from '../registers/register';

const MINUTES = { PT5M: 5, PT15M: 15, PT30M: 30, PT1H: 60, PT60M: 60 } as const;
const MAX_DAYS = 366;
/** A message's month is stored as one event. Only five-minute values and registers with a dozen digits each come near this. */
const MAX_MONTH_BYTES = 1_000_000;
const ALWAYS_FITS = 4000;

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
  meteringPoint: id.nullish().describe('Needed unless there is a meterId.'),
  start: instant,
  resolution: z.enum(Object.keys(MINUTES) as (keyof typeof MINUTES)[]),
  registeredAt: instant.nullish(),
  quality: z.enum(QUALITIES).nullish(),
  meterId: id.nullish().describe('Without a meteringPoint, the message counts wherever this meter was installed.'),
  channels: perChannel<unknown[] | InWh>()
    .optional()
    .describe('Energy per interval, in kWh or kVArh. Needed unless there are registers.'),
  registers: perChannel<unknown[]>()
    .optional()
    .describe("The meter's counters, at the start and at each step after it."),
  meterConstant: meterConstant.nullish().describe('What the registers are multiplied by. It needs a meteringPoint.'),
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

/** Values that a constant is still to multiply are not rounded. */
function toExactWh(field: Field, written: readonly unknown[], minutes: Resolution, limitWh: number): (number | null)[] {
  checkLength(field, written, minutes);
  return written.map((value, index) => {
    if (value === null) return null;
    const wh = whOf(value);
    if (!(wh <= limitWh)) throw outOfRange([...field, index], value, wh, limitWh);
    // Most are whole Wh, and V8 writes 32-bit integers as JSON far more quickly than doubles.
    return Number(value) === wh / 1000 ? (wh <= 0x7fffffff ? wh | 0 : wh) : exactWh(Number(value) * 1000);
  });
}

type Message = z.infer<typeof messageSchema>;

function refusal(code: Problem['code'], field: keyof Message, cause: string): ValidationError {
  return new ValidationError([fieldProblem(code, [field], cause)]);
}

/** A register may be stamped a little off the grid. One that names its meter may be read at any time, as at a swap. */
function startOf({ start, resolution, meterId, channels = {}, registers = {} }: Message): number {
  const stepMs = MINUTES[resolution] * MINUTE_MS;
  if (start % stepMs === 0) return start;
  const lists = Object.values(registers);
  const isLone = meterId && Object.keys(channels).length === 0 && lists.every(({ length }) => length === 1);
  if (lists.length > 0 && (isLone || snapped(start) % stepMs === 0)) return snapped(start);
  throw refusal('invalid', 'start', `${instantText(start)} does not lie on the grid of ${resolution}`);
}

/** The point that a message or a file's series counts at, or nothing if it is raw. `given` is a Kafka key or `--point`. */
export function pointOf(named: string | undefined, meter: string | undefined, given?: string): string | undefined {
  return named ?? (given === meter ? undefined : given);
}

function fitting(reading: Reading): Reading {
  if (lengthOf(reading) <= ALWAYS_FITS) return reading;
  const [month] = byMonth(reading).find(([, part]) => JSON.stringify(part).length > MAX_MONTH_BYTES) ?? [];
  if (month === undefined) return reading;
  const cause = `take more than ${grouped(MAX_MONTH_BYTES)} bytes for ${month}, with the channels: send them apart`;
  throw refusal('limit-exceeded', 'registers', cause);
}

/** `givenPoint` is for a message that names none. */
export function readMessage(json: unknown, nowMs: number, givenPoint?: string): Reading {
  const message = parse(compiledSchema, json);
  const [minutes, meterId] = [MINUTES[message.resolution], message.meterId ?? undefined];
  const point = pointOf(message.meteringPoint ?? undefined, meterId, givenPoint);
  const constant = message.meterConstant ?? undefined;
  if (point === undefined && meterId === undefined) throw refusal('missing', 'meteringPoint', 'is missing');
  if (point === undefined && constant !== undefined)
    throw refusal(
      'not-allowed',
      'meterConstant',
      "needs a meteringPoint, since a raw message takes its installation's",
    );
  const startMs = startOf(message);
  if (message.registeredAt) checkRegisteredAt(message.registeredAt, nowMs);
  const [channels, registers] = [channelsOf(message.channels ?? {}), channelsOf(message.registers ?? {})];
  if (channels.length + registers.length === 0)
    throw refusal('missing', 'channels', `needs one of ${CHANNELS.join(', ')}`);

  const wh: Reading['wh'] = {};
  for (const [channel, written] of channels) {
    const isExact = point === undefined && !(written instanceof InWh);
    wh[channel] = isExact
      ? toExactWh(['channels', channel], written, minutes, maxWh(minutes))
      : toWh(channel, written, minutes);
  }
  let dials: Reading['dials'];
  for (const [channel, written] of registers)
    (dials ??= {})[channel] = toExactWh(['registers', channel], written, minutes, MAX_REGISTER_WH / (constant ?? 1));
  return fitting({
    point,
    startMs,
    minutes,
    registeredAtMs: message.registeredAt ?? undefined,
    quality: message.quality ?? 'measured',
    meterId,
    wh,
    dials,
    constant: dials && constant !== 1 ? constant : undefined,
  });
}
