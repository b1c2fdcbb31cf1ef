import { groupBy, ValidationError } from '#basics';
import { instantText, MINUTE_MS } from '#calendar';
import { exactWh, MAX_REGISTER_WH, RESOLUTIONS, stepsOf } from '#metering/rules';
import type { Notes } from '../reader';
import { isResolution } from './resolution';
import type { Sample } from './sample-buffer';
import { bestOf, type Value, withoutTies } from './values';

export interface CounterReading {
  /** What a value's `place` counts, such as rows. */
  readonly placeName: string;
  readonly leftOut: Notes;
  /** A message says outright what it holds, so its registers are taken as they would be from Kafka, without suspicion. */
  readonly areMessages?: boolean;
}

const isOnGrid = ({ atMs }: Pick<Value, 'atMs'>, minutes = 5): boolean => atMs % (minutes * MINUTE_MS) === 0;

function refusal(code: 'invalid' | 'inconsistent', at: Value | undefined, cause: string, placeName: string): Error {
  return new ValidationError(code, `${placeName} ${at?.place ?? 0}: ${cause}`);
}

function fallsAmong<V extends Value>(registers: readonly V[]): V[] {
  return registers.filter(({ value }, index) => value < (registers[index - 1]?.value ?? 0));
}

/** A named meter may be read off the grid now and then, as at a swap. */
function expectCounter(registers: readonly Value[], placeName: string): void {
  const offGrid = registers.filter((register) => !isOnGrid(register));
  const [first] = offGrid;
  if (first && (!first.kind.meterId || offGrid.length > Math.max(2, registers.length / 2)))
    throw refusal('invalid', first, `${instantText(first.atMs)} is off the grid of the intervals`, placeName);
  const falls = fallsAmong(registers);
  if (falls.length > Math.max(3, registers.length / 10)) {
    const cause = `the register falls here and ${falls.length - 1} times more, so it is no counter${placeName === 'row' ? ': if it is energy, give --measure energy' : ''}`;
    throw refusal('inconsistent', falls[0], cause, placeName);
  }
}

/** The intervals that the file's own registers give. Those already in the store may give more. */
function intervalsOf(registers: readonly Value[], { placeName, leftOut }: CounterReading): Value[] {
  const best = registers.filter(({ atMs }, index) => atMs !== registers[index + 1]?.atMs);
  const dials = best.map((one) => ({ ...one, dialWh: one.value, constant: one.kind.constant ?? 1 }));
  const steps = stepsOf(dials).filter(({ isDoubtful }) => !isDoubtful);
  const reached = new Set(steps.map(({ to }) => to));
  for (const { place } of fallsAmong(dials).filter((dial) => !reached.has(dial)))
    leftOut.add(`${placeName} ${place}: the register falls, so the interval before it has no value of its own`);
  return steps.flatMap(({ from, to, wh }) => {
    const minutes = (to.atMs - from.atMs) / MINUTE_MS;
    return isResolution(minutes) && isOnGrid(from, minutes) ? { ...to, atMs: from.atMs, minutes, value: wh } : [];
  });
}

/** One channel's registers in Wh, each with the step at which it is stored, and the intervals between them. */
export function fromCounters(
  samples: readonly Sample[],
  reading: CounterReading,
): Record<'registers' | 'intervals', Value[]> {
  const { placeName, areMessages } = reading;
  const parts = [...groupBy(samples, ({ kind }) => kind.meterId).values()].map((ofMeter) => {
    const onGrid = ofMeter.filter((sample) => isOnGrid(sample));
    const minutes = RESOLUTIONS.findLast((length) => onGrid.every((sample) => isOnGrid(sample, length))) ?? 5;
    const all = ofMeter.map((sample): Value => {
      const value = exactWh(sample.value * sample.kind.factor);
      if (value * (sample.kind.constant ?? 1) > MAX_REGISTER_WH)
        throw refusal('invalid', sample, 'the register is too large', placeName);
      return { ...sample, minutes, value };
    });
    const registers = areMessages ? withoutTies(all) : bestOf(all, placeName);
    if (!areMessages) expectCounter(registers, placeName);
    return { registers, intervals: intervalsOf(registers, reading) };
  });
  return { registers: parts.flatMap((part) => part.registers), intervals: parts.flatMap((part) => part.intervals) };
}
