/** Turns buffered samples into readings of up to a month. Tables, CIM and E66 all end here. */
import { groupBy, placed } from '#basics';
import { HOUR_MS, MINUTE_MS, monthAt, spanOfMonth } from '#calendar';
import type { PerChannel, Reading } from '#metering/rules';
import type { ReadContext, Notes } from '../reader';
import { fromCounters } from './counters';
import { setLengths } from './resolution';
import type { Sample, SampleBuffer } from './sample-buffer';
import { bestOf, energyOf, type Value } from './values';

/** A longer hole ends a reading, rather than being stored as nulls. */
const MAX_HOLE = 100;

interface Assembly {
  /** What a value's `place` counts, such as rows. */
  readonly placeName: string;
  readonly leftOut: Notes;
  /** Gives a series its lengths and puts its times on UTC. */
  readonly prepare?: (series: Sample[]) => void;
}

interface OpenReading {
  readonly reading: Reading & { wh: PerChannel<(number | null)[]> };
  readonly monthEndMs: number;
  lastMs: number;
}

/** Values that differ only in time and channel share a reading. */
function readingsOf(point: string, values: Value[]): Reading[] {
  const readings: Reading[] = [];
  const opens = new Map<string, OpenReading>();
  for (const { kind, atMs, minutes, value, registeredAtMs } of values.sort((a, b) => a.atMs - b.atMs)) {
    const { channel, quality, meterId } = kind;
    const key =
      registeredAtMs || meterId || quality !== 'measured'
        ? `${minutes} ${quality} ${registeredAtMs} ${meterId ?? ''}`
        : String(minutes);
    let open = opens.get(key);
    if (!open || atMs >= open.monthEndMs || atMs - open.lastMs > MAX_HOLE * minutes * MINUTE_MS) {
      const reading = { point, startMs: atMs, minutes, registeredAtMs: registeredAtMs || undefined, quality, meterId };
      const monthEndMs = spanOfMonth(monthAt(atMs)).end * HOUR_MS;
      open = { reading: { ...reading, wh: {} }, monthEndMs, lastMs: atMs } as OpenReading;
      opens.set(key, open);
      readings.push(open.reading);
    }
    const list = (open.reading.wh[channel] ??= []);
    while (open.reading.startMs + list.length * minutes * MINUTE_MS < atMs) list.push(null);
    list.push(value);
    open.lastMs = atMs;
  }
  return readings;
}

/** Of one channel, energy is taken before registers, and registers before mean power. */
function assemblePoint(point: string, all: Sample[][], assembly: Assembly): Reading[] {
  const { placeName, leftOut, prepare = setLengths } = assembly;
  const byMeasure = { energy: [] as Value[][], register: [] as Value[][], power: [] as Value[][] };
  const registers: Reading[][] = [];
  for (const series of all) {
    prepare(series);
    const samples = series.filter(({ value }) => !Number.isNaN(value));
    const measure = samples[0]?.kind.measure;
    if (!measure) continue;
    let values: Value[];
    if (measure === 'register') {
      const meters = groupBy(samples, ({ kind }) => `${kind.constant ?? 1} ${kind.meterId ?? ''}`);
      const parts = [...meters.values()].map((counters) => fromCounters(point, counters, placeName, leftOut));
      values = parts.flatMap((part) => part.values);
      registers.push(parts.flatMap((part) => part.registers));
    } else values = samples.map((sample) => energyOf(sample, placeName));
    byMeasure[measure].push(bestOf(values, placeName));
  }
  const taken = new Map<string, Value[]>();
  for (const values of Object.values(byMeasure).flat()) {
    const { channel, measure } = values[0]?.kind ?? {};
    if (channel && !taken.has(channel)) taken.set(channel, values);
    else if (channel && measure === 'power') leftOut.add(`the mean power of ${channel}, since its energy is there too`);
  }
  return readingsOf(point, ([] as Value[]).concat(...taken.values())).concat(...registers);
}

export async function assemble(samples: SampleBuffer, { emit, pause }: ReadContext, assembly: Assembly): Promise<void> {
  let done = 0;
  for (const [point, series] of samples.series()) {
    try {
      assemblePoint(point, series, assembly).forEach(emit);
    } catch (error) {
      throw samples.points > 1 ? placed(error, point) : error;
    }
    done++;
    await pause?.(done, samples.points);
  }
}
