/** IEC 61968-9 MeterReadings, as JSON or as XML made into the same shape. Names are matched in any letter case. */
import { id, memoized, parse, placed, quoted, ValidationError } from '#basics';
import { MINUTE_MS, parseInstant } from '#calendar';
import { checkRegisteredAt, pointOf, type Quality, snapped } from '#metering/rules';
import { type ReadContext, type Interpretation, Notes, noValues } from '../reader';
import { assemble } from '../series/assemble';
import { isResolution } from '../series/resolution';
import { type SeriesKind, SampleBuffer } from '../series/sample-buffer';
import { type ReadingType, readingTypeOf } from './cim-types';

/** The key under which an XML element keeps its line number. */
export const LINE = Symbol('line');
const MAX_DEPTH = 8;

type Node = Record<string, unknown> & { [LINE]?: number };
const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null && !Array.isArray(value);
const lower = memoized((key: string) =>
  key
    .slice(key.indexOf(':') + 1)
    .replace(/^@_?/, '')
    .toLowerCase(),
);

/** The children under the first key that has one of the names. */
function all(node: unknown, ...names: string[]): unknown[] {
  if (isNode(node)) for (const key in node) if (names.includes(lower(key))) return [node[key] ?? []].flat();
  return [];
}

/** The first text or number at the end of a path. */
function textAt(node: unknown, ...path: string[]): string | undefined {
  const found = path.reduce((parent, name) => all(parent, name)[0], node);
  if (typeof found === 'number' && Math.abs(found) > Number.MAX_SAFE_INTEGER)
    throw new ValidationError('invalid', `${path.join('.')}: must be quoted: as a number it loses digits`);
  return typeof found === 'string' || typeof found === 'number' ? String(found).trim() || undefined : undefined;
}

/** A reference is written as plain text, or as a `ref`, an `mRID` or a name. */
function referenceAt(node: unknown, ...path: string[]): string | undefined {
  const forms = [[], ['ref'], ['mrid'], ['names', 'name']];
  return forms.reduce<string | undefined>((found, form) => found ?? textAt(node, ...path, ...form), undefined);
}

function instantAt(node: unknown, ...path: string[]): number | undefined {
  const written = textAt(node, ...path);
  const ms = written === undefined ? undefined : parseInstant(written);
  if (written === undefined || ms !== undefined) return ms;
  throw new ValidationError('invalid', `${path.join('.')}: must be a time with its offset, not ${quoted(written)}`);
}

/** Rejected by hand; or the meter overflowed, skipped the interval, was being tested or was not recording. */
const UNUSABLE = /\.7\.3$|\.4\.[1457]$/;
const UNUSABLE_NOTE =
  'values that are marked as missing, rejected, invalid or test data; ' +
  'an earlier value for the same interval counts until `elnota readings retract` takes it back';
const [ESTIMATED, EDITED, MISSING] = [/\.(8|12)\./, /\.7\./, /\.5\.259$/];
const [ACCEPTED_BY_HAND, FAILED_VALIDATION, DOUBTFUL] = [/\.10\.1$/, /\.6\./, /\.(5|10)\./];

/** What a value's quality codes make of it together. Nothing is returned if it must not count as a value. */
function qualityOf(reading: unknown): Quality | undefined {
  const codes = all(reading, 'readingqualities', 'readingquality')
    .filter(Boolean)
    .map((quality) => {
      const code =
        typeof quality === 'string' ? quality : (referenceAt(quality, 'readingqualitytype') ?? referenceAt(quality));
      if (!code || !/^\d+\.\d+\.\d+$/.test(code))
        throw new ValidationError('invalid', `a quality must be a code such as 1.0.0, not ${quoted(code ?? '')}`);
      return code;
    });
  const has = (pattern: RegExp): boolean => codes.some((code) => pattern.test(code));
  if (has(UNUSABLE)) return undefined;
  if (has(ESTIMATED)) return 'estimated';
  if (has(EDITED)) return 'corrected';
  if (has(MISSING)) return undefined;
  if (has(ACCEPTED_BY_HAND)) return 'measured';
  if (has(FAILED_VALIDATION)) return undefined;
  return has(DOUBTFUL) ? 'estimated' : 'measured';
}

export function isCim(json: unknown): boolean {
  const names = ['intervalblocks', 'intervalblock', 'readings', 'meterreading', 'meterreadings', 'payload'];
  const isWrapper =
    isNode(json) &&
    Object.keys(json).some((key) => /message$|^createdmeterreadings$/.test(lower(key)) && isNode(json[key]));
  return all(json, 'meteringpoint', 'channels').length === 0 && (all(json, ...names).length > 0 || isWrapper);
}

/** What the series of one MeterReading have in common. */
interface Owner {
  point?: string;
  meterId?: string;
  sentMs?: number;
}

export class CimReader {
  private readonly samples: SampleBuffer;
  private readonly columns = new Notes();
  private readonly leftOut = new Notes();
  private readonly typeOf = memoized(readingTypeOf);
  private count = 0;
  private hasIntervals = false;

  constructor(
    private readonly context: ReadContext,
    /** Errors name a line in XML, and count readings in JSON, whose parser gives no lines. */
    private readonly placeName: 'line' | 'reading',
  ) {
    this.samples = new SampleBuffer(context.scratch);
  }

  /** Takes a MeterReading, or any envelope around some. */
  add(node: unknown, createdMs?: number, depth = 0): void {
    if (!isNode(node) || depth > MAX_DEPTH) return;
    const sentMs = instantAt(node, 'header', 'timestamp') ?? instantAt(node, 'messagecreated') ?? createdMs;
    const [blocks, readings] = [all(node, 'intervalblocks', 'intervalblock'), all(node, 'readings')];
    if (blocks.length + readings.length === 0) {
      for (const child of Object.values(node).flat()) this.add(child, sentMs, depth + 1);
      return;
    }
    const [named, meter] = [referenceAt(node, 'usagepoint'), referenceAt(node, 'meter')];
    const meterId = meter && parse(id, meter, 'Meter');
    const { flags } = this.context;
    const point = pointOf(named && parse(id, named, 'UsagePoint'), meterId, named ? undefined : flags.use('point'));
    if (point === undefined && meterId === undefined)
      throw new ValidationError('missing', 'a MeterReading names no UsagePoint and no Meter: give --point', ['point']);
    if (point === undefined && flags.given.constant !== undefined) {
      const cause = "--constant needs a point, since a MeterReading that names only its Meter takes its installation's";
      throw new ValidationError('not-allowed', cause, ['constant']);
    }
    const owner = { point, meterId, sentMs };
    for (const block of blocks) this.addSeries(block, all(block, 'intervalreadings', 'intervalreading'), owner);
    for (const reading of readings) this.addSeries(reading, [reading], owner);
  }

  async finish(format: string): Promise<Interpretation> {
    if (!this.hasIntervals)
      throw noValues('holds no MeterReading with values of electric energy for an hour or less', this.leftOut);
    await assemble(this.samples, this.context, { placeName: this.placeName, leftOut: this.leftOut });
    return { format, columns: [...this.columns], clock: 'the offset of each time', leftOut: [...this.leftOut] };
  }

  private addSeries(parent: unknown, readings: unknown[], { point, meterId, sentMs }: Owner): void {
    const code = referenceAt(parent, 'readingtype');
    if (code === undefined) throw new ValidationError('missing', `${point ?? meterId}: readings have no ReadingType`);
    const type = this.typeOf(code);
    if (typeof type === 'string') {
      this.leftOut.add(`${quoted(code)}: ${type}`);
      return;
    }
    const { channel, measure, factor, quadrant } = type;
    const stamp = measure === 'register' ? 'start' : 'end';
    this.columns.add(
      `${code}: ${channel}, ${quadrant ? `quadrant ${quadrant}, ` : ''}${measure}${stamp === 'end' ? ', stamped at the end' : ''}`,
    );
    const constant = measure === 'register' ? this.context.flags.use('constant') : undefined;
    const series = {
      channel,
      measure,
      factor,
      quadrant,
      stamp,
      meterId,
      constant,
      isRaw: point === undefined,
    } as const;
    const kindOf = memoized((quality: Quality): SeriesKind => ({ ...series, quality }));
    for (const reading of readings) {
      const place = (isNode(reading) ? reading[LINE] : undefined) ?? ++this.count;
      try {
        const time = this.timeOf(reading, type, meterId);
        const quality = qualityOf(reading);
        const value = quality ? valueOf(reading) : NaN;
        if (!quality) this.leftOut.add(UNUSABLE_NOTE);
        else if (Number.isNaN(value)) this.leftOut.add('values that are empty');
        const registeredAtMs = instantAt(reading, 'reporteddatetime') ?? sentMs ?? 0;
        checkRegisteredAt(registeredAtMs, this.context.nowMs);
        const kind = kindOf(quality ?? 'measured');
        if (time) this.samples.add(point, { kind, ...time, isLocal: false, value, registeredAtMs, place });
      } catch (error) {
        throw placed(error, `${this.placeName} ${place}`);
      }
    }
  }

  /** A register that is read between the intervals is kept if its meter is named, since it may be a swap reading. */
  private timeOf(reading: unknown, type: ReadingType, meterId?: string): { atMs: number; minutes: number } | undefined {
    const [startMs, endMs] = [instantAt(reading, 'timeperiod', 'start'), instantAt(reading, 'timeperiod', 'end')];
    const isRegister = type.measure === 'register';
    const stampMs = isRegister
      ? (instantAt(reading, 'timestamp') ?? endMs)
      : (endMs ?? instantAt(reading, 'timestamp'));
    if (stampMs === undefined) throw new ValidationError('missing', 'has no timeStamp');
    const atMs = snapped(stampMs);
    const stated =
      isRegister || startMs === undefined || endMs === undefined ? 0 : (snapped(endMs) - snapped(startMs)) / MINUTE_MS;
    const minutes = stated || type.minutes;
    if (isRegister ? !meterId && atMs % (5 * MINUTE_MS) !== 0 : stated !== 0 && !isResolution(stated)) {
      this.leftOut.add(
        isRegister ? 'registers read between the intervals' : 'values for other periods than 5 to 60 minutes',
      );
      return undefined;
    }
    this.hasIntervals ||= !type.isSeldom;
    return { atMs, minutes };
  }
}

function valueOf(reading: unknown): number {
  const [written] = all(reading, 'value');
  const text = textAt(reading, 'value');
  if (written === undefined || written === '') return NaN;
  if (text && /^\+?(\d{1,20}(\.\d*)?|\.\d+)(e[+-]?\d\d?)?$/i.test(text)) return Number(text);
  throw new ValidationError('invalid', `value: must be a number that is not negative, not ${quoted(written)}`);
}
