/** Turns buffered samples into readings of up to a month. Tables, CIM and E66 all end here. */
import { partition } from 'es-toolkit/array/partition';
import { placed } from '#basics';
import { HOUR_MS, MINUTE_MS, monthAt, spanOfMonth } from '#calendar';
import type { PerChannel, Reading } from '#metering/rules';
import type { ReadContext } from '../reader';
import { type CounterReading, fromCounters } from './counters';
import { wholeSamples } from './quadrants';
import { setLengths } from './resolution';
import type { Sample, SampleBuffer } from './sample-buffer';
import { bestOf, energyOf, type Value } from './values';

/** A longer hole ends a reading, rather than being stored as nulls. */
const MAX_HOLE = 100;

interface Assembly extends CounterReading {
  /** Gives a series its lengths and puts its times on UTC. */
  readonly prepare?: (series: Sample[]) => void;
}

interface OpenReading {
  readonly startMs: number;
  readonly lists: PerChannel<(number | null)[]>;
  readonly monthEndMs: number;
  lastMs: number;
}

/** Values that differ only in time and channel share a reading. A register that is off the grid gets one of its own. */
function readingsOf(point: string, values: Value[], areRegisters = false): Reading[] {
  const readings: Reading[] = [];
  const opens = new Map<string, OpenReading>();
  for (const { kind, atMs, minutes, value, registeredAtMs } of values.sort((a, b) => a.atMs - b.atMs)) {
    const { channel, quality, meterId, isRaw } = kind;
    const stepMs = minutes * MINUTE_MS;
    const constant = areRegisters && kind.constant !== 1 ? kind.constant : undefined;
    const key =
      areRegisters || registeredAtMs || meterId || quality !== 'measured'
        ? `${minutes} ${quality} ${registeredAtMs} ${constant} ${atMs % stepMs && atMs} ${meterId ?? ''}`
        : String(minutes);
    let open = opens.get(key);
    if (!open || atMs >= open.monthEndMs || atMs - open.lastMs > MAX_HOLE * stepMs) {
      open = { startMs: atMs, lists: {}, monthEndMs: spanOfMonth(monthAt(atMs)).end * HOUR_MS, lastMs: atMs };
      opens.set(key, open);
      readings.push({
        point: isRaw ? undefined : point,
        startMs: atMs,
        minutes: minutes as Reading['minutes'],
        registeredAtMs: registeredAtMs || undefined,
        quality,
        meterId,
        ...(areRegisters ? { wh: {}, dials: open.lists, constant } : { wh: open.lists }),
      });
    }
    const list = (open.lists[channel] ??= []);
    while (open.startMs + list.length * stepMs < atMs) list.push(null);
    list.push(value);
    open.lastMs = atMs;
  }
  return readings;
}

/** Of one channel, energy is taken before registers, and registers before mean power. The registers are stored anyway. */
function assemblePoint(point: string, all: Sample[][], assembly: Assembly, { emit, tally }: ReadContext): void {
  const { placeName, leftOut, prepare = setLengths } = assembly;
  const byMeasure = { energy: [] as Value[][], register: [] as Value[][], power: [] as Value[][] };
  const registers: Value[][] = [];
  for (const series of all) {
    prepare(series);
    const samples = wholeSamples(series, placeName, leftOut);
    const measure = samples[0]?.kind.measure;
    if (measure === 'register') {
      const counted = fromCounters(samples, assembly);
      byMeasure.register.push(counted.intervals);
      registers.push(counted.registers);
    } else if (measure) {
      byMeasure[measure].push(
        bestOf(
          samples.map((sample) => energyOf(sample, placeName)),
          placeName,
        ),
      );
    }
  }
  const taken = new Map<string, Value[]>();
  for (const values of Object.values(byMeasure).flat()) {
    const { channel, measure } = values[0]?.kind ?? {};
    if (channel && !taken.has(channel)) taken.set(channel, values);
    else if (channel && measure === 'power') leftOut.add(`the mean power of ${channel}, since its energy is there too`);
  }
  const [derived, given] = partition([...taken.values()], (values) => byMeasure.register.includes(values));
  const joined = (lists: Value[][]): Value[] => ([] as Value[]).concat(...lists);
  readingsOf(point, joined(given)).forEach(emit);
  readingsOf(point, joined(registers), true).forEach(emit);
  if (tally) readingsOf(point, joined(derived)).forEach(tally);
}

export async function assemble(samples: SampleBuffer, context: ReadContext, assembly: Assembly): Promise<void> {
  let done = 0;
  for (const [point, series] of samples.series()) {
    try {
      assemblePoint(point, series, assembly, context);
    } catch (error) {
      throw samples.points > 1 ? placed(error, point) : error;
    }
    done++;
    await context.pause?.(done, samples.points);
  }
}
