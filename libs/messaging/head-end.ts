/** A simulated head-end, the system that collects readings from meters. A seed, a point and a day always give the same values. */
import { randomFrom } from '#basics';
import { addDays, type Day, firstHourOf, HOUR_MS, instantText, monthNumber } from '#calendar';

export interface Simulation {
  readonly points: readonly string[];
  readonly from: Day;
  readonly through: Day;
  readonly seed: string;
  /** What a point draws on a winter weekday's busiest hours, roughly. */
  readonly peakKw: number;
  /** The share of messages that come twice, and the share that are broken. */
  readonly faultRate: number;
}

const QUARTERS = 96;

function dayMessage(point: string, day: Day, peakKw: number, random: () => number): string {
  const season = 0.8 + 0.2 * Math.cos(((monthNumber(day) - 1) * Math.PI) / 6);
  const isWeekend = [0, 6].includes(new Date(day).getUTCDay());
  const kwh = Array.from({ length: QUARTERS }, (_, quarter) => {
    const isBusy = !isWeekend && quarter >= 7 * 4 && quarter < 19 * 4;
    return (peakKw / 4) * season * (isBusy ? 1 : 0.4) * (0.7 + 0.4 * random());
  });
  const times = (factor: number): number[] => kwh.map((value) => Math.round(value * factor * 1000) / 1000);
  return JSON.stringify({
    meteringPoint: point,
    start: instantText(firstHourOf(day) * HOUR_MS),
    resolution: 'PT15M',
    channels: { activeImport: times(1), reactiveImport: times(0.2) },
  });
}

/** A message per point and day, day by day. A broken one is followed by the whole one, so no hour is left missing. */
export function* simulate(simulation: Simulation): Generator<{ key: string; value: string }> {
  const { points, from, through, seed, peakKw, faultRate } = simulation;
  for (let day = from; day <= through; day = addDays(day, 1)) {
    for (const key of points) {
      const random = randomFrom(`${seed} ${key} ${day}`);
      const value = dayMessage(key, day, peakKw, random);
      if (random() < faultRate) yield { key, value: value.slice(0, value.length / 2) };
      yield { key, value };
      if (random() < faultRate) yield { key, value };
    }
  }
}
