/** One transaction of an E66: a point's values for one period. */
import { id, parse, placed, quoted, ValidationError } from '#basics';
import { MINUTE_MS, parseInstant } from '#calendar';
import { checkRegisteredAt, type Quality, type Resolution, snapped } from '#metering/rules';
import type { ReadContext, Notes } from '../reader';
import { isResolution, unfitResolution } from '../series/resolution';
import type { SeriesKind, Measure, SampleBuffer } from '../series/sample-buffer';
import { seriesOf } from './e66-series';
import { at, coded, find, is, type Segment } from './edifact';

const MINUTES_PER: Record<string, number> = { 806: 1, 805: 60, 804: 1440, 803: 10_080, 802: 43_200, 801: 525_600 };
const QUALITIES: Record<string, Quality | 'missing'> = {
  21: 'estimated',
  46: 'missing',
  56: 'estimated',
  81: 'corrected',
  // Its meaning is not known. As an estimate it gives way to any other value, and cannot decide a peak unseen.
  113: 'estimated',
  125: 'corrected',
  127: 'measured',
};

function instantOf(written: string, offset: string, what: string): number {
  const ms = parseInstant(written.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?$/, `$1-$2-$3T$4:$5${offset}`));
  if (ms === undefined)
    throw new ValidationError('invalid', `${what} must be a time such as 202501310600, not ${quoted(written)}`);
  return ms;
}

interface Quantity {
  readonly segment: Segment;
  /** The segments up to the next quantity or sequence number. */
  readonly details: Segment[];
  readonly meterId: string | undefined;
  /** Which of the meter's counters a register is. */
  readonly counter: string;
}

function quantitiesOf(segments: readonly Segment[]): Quantity[] {
  const quantities: Quantity[] = [];
  let [meterId, counter, details]: [string | undefined, string, Segment[]] = [undefined, '', []];
  // A meter is named by its number, or else by its serial number.
  const naming = find(segments, 'RFF', 'MG') ? 'MG' : 'SE';
  for (const segment of segments) {
    if (is(segment, 'RFF', naming)) meterId = parse(id, at(segment, 1, 1), `RFF+${naming}`);
    if (is(segment, 'RFF', 'AES')) counter = at(segment, 1, 1);
    if (is(segment, 'QTY')) quantities.push({ segment, details: (details = []), meterId, counter });
    else if (is(segment, 'SEQ')) details = [];
    else details.push(segment);
  }
  return quantities;
}

function valueOf({ segment, details }: Quantity): { value: number; quality: Quality } {
  const [written, code] = [at(segment, 1, 1), at(find(details, 'STS', '8'), 2)];
  const quality = code ? coded(QUALITIES, code) : 'measured';
  if (!quality)
    throw new ValidationError(
      'unsupported',
      `the quality ${quoted(code)} is not one of ${Object.keys(QUALITIES).join(', ')}`,
    );
  if (quality === 'missing' || written === 'NULL') return { value: NaN, quality: 'measured' };
  if (/^\d{1,20}([.,]\d{1,20})?$/.test(written)) return { value: Number(written.replace(',', '.')), quality };
  throw new ValidationError('invalid', `a quantity must be a number that is not negative, not ${quoted(written)}`);
}

/** Registers alone need no resolution, and may then be at any time on the grid of five minutes. */
function resolutionOf(head: readonly Segment[], hasValues: boolean): Resolution {
  const stated = find(head, 'DTM', '354');
  if (!stated && !hasValues) return 5;
  const minutes = Number(at(stated, 1, 1)) * (coded(MINUTES_PER, at(stated, 1, 2)) ?? NaN);
  if (Number.isNaN(minutes)) throw new ValidationError('missing', 'needs its resolution, such as DTM+354:15:806');
  if (!isResolution(minutes)) throw unfitResolution(minutes);
  return minutes;
}

/** What the transactions of one file share. */
export interface Interchange {
  readonly context: ReadContext;
  readonly samples: SampleBuffer;
  readonly columns: Notes;
  readonly leftOut: Notes;
}

export function readTransaction(point: string, segments: Segment[], message: Segment[], file: Interchange): void {
  const { context, samples, columns, leftOut } = file;
  const { flags, nowMs } = context;
  const firstValue = segments.findIndex((segment) => is(segment, 'SEQ') || is(segment, 'QTY'));
  const head = segments.slice(0, firstValue < 0 ? undefined : firstValue);
  const offset = at(find(message, 'DTM', '735'), 1, 1);
  if (!/^[+-]\d{4}$/.test(offset))
    throw new ValidationError('missing', 'the message needs its offset from UTC, such as DTM+735:?+0100:406');
  const quantities = quantitiesOf(segments);
  const values = quantities.filter(({ segment }) => is(segment, 'QTY', '136'));
  const registers = quantities.filter(({ segment }) => is(segment, 'QTY', '220'));
  const minutes = resolutionOf(head, values.length > 0);
  const unit = at(find(head, 'MEA', 'AAZ'), 3) || at(quantities[0]?.segment, 1, 2);
  const { channel, measure, factor } = seriesOf({ segments, head }, unit, flags);
  const registered = find(head, 'DTM', '597') ?? find(head, 'DTM', '368') ?? find(message, 'DTM', '137');
  const registeredAtMs = registered ? instantOf(at(registered, 1, 1), offset, 'the time of registration') : 0;
  checkRegisteredAt(registeredAtMs, nowMs);

  const kinds = new Map<string, SeriesKind>();
  const constant = registers.length > 0 ? flags.use('constant') : undefined;
  const add = (quantity: Quantity, own: Measure, timeOf: () => number): void => {
    const { segment, meterId } = quantity;
    try {
      const { value, quality } = valueOf(quantity);
      const key = `${own} ${quality} ${meterId ?? ''}`;
      const kind = kinds.get(key) ?? { channel, measure: own, factor, quality, stamp: 'start', meterId, constant };
      kinds.set(key, kind);
      if (Number.isNaN(value)) leftOut.add('values that are marked as missing');
      const [atMs, place] = [own === 'register' ? snapped(timeOf()) : timeOf(), segment.number];
      // A register is read between intervals when a meter is changed. It is of use only if it names the meter.
      if (own === 'register' && !meterId && atMs % (minutes * MINUTE_MS) !== 0)
        leftOut.add('registers read between the intervals');
      else samples.add(point, { kind, atMs, isLocal: false, minutes, value, registeredAtMs, place });
    } catch (error) {
      throw placed(error, `segment ${segment.number}`);
    }
  };

  if (values.length + registers.length < quantities.length) leftOut.add('quantities other than QTY+136 and QTY+220');
  if (values.length > 0) {
    const period = at(find(head, 'DTM', '324'), 1, 1);
    const [startMs = 0, endMs = 0] = [period.slice(0, 12), period.slice(12)].map((time) =>
      instantOf(time, offset, 'each end of DTM+324'),
    );
    const expected = (endMs - startMs) / (minutes * MINUTE_MS);
    if (values.length !== expected)
      throw new ValidationError('inconsistent', `has ${values.length} values for a period of ${expected} intervals`);
    for (const [index, value] of values.entries()) add(value, measure, () => startMs + index * minutes * MINUTE_MS);
    columns.add(`QTY+136 in ${unit}: ${channel}`);
  }
  if (registers.some(({ counter }) => counter !== registers[0]?.counter)) {
    leftOut.add('registers that are split by rate');
    return;
  }
  for (const register of registers) {
    add(register, 'register', () =>
      instantOf(at(find(register.details, 'DTM', '597'), 1, 1), offset, "a register's DTM+597"),
    );
    columns.add(`QTY+220 in ${unit}: ${channel}, a register`);
  }
}
