/** What a simulated point draws. A seed, a point and a day always give the same values. */
import { type Day, monthNumber } from '#calendar';

export interface Simulation {
  readonly points: readonly string[];
  readonly from: Day;
  readonly through: Day;
  readonly seed: string;
  /** What a point draws on a winter weekday's busiest hours, roughly. */
  readonly peakKw: number;
  /** The share of messages that come twice, and the share that are broken. */
  readonly faultRate: number;
  /** If this is given, each record is one register, and names only its meter. */
  readonly registers?: {
    /** The share of points whose meter is swapped. */
    readonly swapRate: number;
    /** The share of a meter's days that come a day late. */
    readonly lateRate: number;
    /** The share of registers that read 0. */
    readonly glitchRate: number;
  };
}

export interface SimulatedRecord {
  readonly key: string;
  readonly value: string;
}

export const SIMULATED_CHANNELS = ['activeImport', 'reactiveImport'] as const;
export type SimulatedChannel = (typeof SIMULATED_CHANNELS)[number];

/** A day's quarters, in Wh and VArh. */
export function quartersOn(day: Day, peakKw: number, random: () => number): Record<SimulatedChannel, number[]> {
  const season = 0.8 + 0.2 * Math.cos(((monthNumber(day) - 1) * Math.PI) / 6);
  const isWeekend = [0, 6].includes(new Date(day).getUTCDay());
  const kwh = Array.from({ length: 96 }, (_, quarter) => {
    const isBusy = !isWeekend && quarter >= 7 * 4 && quarter < 19 * 4;
    return (peakKw / 4) * season * (isBusy ? 1 : 0.4) * (0.7 + 0.4 * random());
  });
  const times = (factor: number): number[] => kwh.map((value) => Math.round(value * factor * 1000));
  return { activeImport: times(1), reactiveImport: times(0.2) };
}

/** A broken record is followed by the whole one, so no hour is left missing. */
export function* withFaults(
  record: SimulatedRecord,
  faultRate: number,
  random: () => number,
): Generator<SimulatedRecord> {
  if (random() < faultRate) yield { ...record, value: record.value.slice(0, record.value.length / 2) };
  yield record;
  if (random() < faultRate) yield record;
}
