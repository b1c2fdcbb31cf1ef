/**
 * Measures how far estimates fall from the truth, by hiding parts of whole series, beside repeating last week.
 * Usage: node dist/bench/estimates.js FILE…
 */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { groupBy } from '#basics';
import { MINUTE_MS } from '#calendar';
import { readPayload } from '#formats';
import { endOf, estimate, type Interval } from '#gaps';
import { channelsOf } from '#metering';

const GAP_HOURS = [1, 6, 24, 168];
const GAPS = 200;
/** The series that an estimate sees on each side of its gap, as when the gap is filled some time afterwards. */
const CONTEXT_HOURS = 8 * 168;

async function seriesIn(path: string): Promise<[string, Interval[]][]> {
  const values = (await readPayload(readFileSync(path), Date.now(), 'point')).flatMap(({ startMs, minutes, wh }) =>
    channelsOf(wh).flatMap(([channel, list]) =>
      list.flatMap((value, index) =>
        value === null
          ? []
          : { channel, startMs: startMs + index * minutes * MINUTE_MS, minutes, wh: value, isMeasured: true },
      ),
    ),
  );
  const all = [...groupBy(values, ({ channel }) => `${basename(path, '.csv')} ${channel}`)];
  const isUnbroken = (series: Interval[]): boolean =>
    series.slice(1).every(({ startMs }, index) => startMs === endOf(series[index] as Interval));
  if (!all.every(([, series]) => isUnbroken(series)))
    throw new Error(`${path} must be one point's series, without gaps`);
  return all;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Each way's hourly values for one hidden gap, the truth first. */
function trial(series: readonly Interval[], perHour: number, firstHour: number, hours: number): number[][] {
  const [from, until] = [firstHour * perHour, (firstHour + hours) * perHour];
  const whOf = (intervals: readonly Interval[]): number[] => intervals.map(({ wh = NaN }) => wh);
  const truth = whOf(series.slice(from, until));
  const missing = series.slice(from, until).map(({ startMs, minutes }) => ({ startMs, minutes }));
  const before = series.slice(Math.max(0, from - CONTEXT_HOURS * perHour), from);
  const intervals = [...before, ...missing, ...series.slice(until, until + CONTEXT_HOURS * perHour)];
  return [
    truth,
    whOf(series.slice(from - 168 * perHour, until - 168 * perHour)),
    whOf(estimate({ intervals: [...before, ...missing], remainders: [] }, () => true)),
    whOf(estimate({ intervals, remainders: [] }, () => true)),
    whOf(estimate({ intervals, remainders: [{ missing, wh: sum(truth) }] }, () => true)),
  ].map((values) =>
    Array.from({ length: hours }, (_, hour) => sum(values.slice(hour * perHour, (hour + 1) * perHour))),
  );
}

async function main(paths: readonly string[]): Promise<void> {
  console.log('| Series | Gap | Last week | Still silent | Estimate | With registers |\n|---|--:|--:|--:|--:|--:|');
  for (const [name, series] of (await Promise.all(paths.map(seriesIn))).flat()) {
    const perHour = 60 / (series[0]?.minutes ?? 60);
    for (const hours of GAP_HOURS) {
      // Steps of the golden ratio spread the gaps evenly over the year, the week and the day.
      const room = series.length / perHour - hours - 2 * 168 - 1;
      const starts = Array.from(
        { length: GAPS },
        (_, index) => 2 * 168 + Math.floor(((index * 0.6180339887) % 1) * room),
      );
      const trials = starts.map((first) => trial(series, perHour, first, hours));
      const percent = (error: (errors: number[]) => number, way: number): string => {
        const errors = trials.map((ways) => error((ways[way] ?? []).map((wh, hour) => wh - (ways[0]?.[hour] ?? NaN))));
        return ((100 * sum(errors)) / sum(trials.map(([truth = []]) => sum(truth)))).toFixed(0);
      };
      const cells = [1, 2, 3, 4].map(
        (way) =>
          `${percent((errors) => sum(errors.map(Math.abs)), way)} / ${percent((errors) => Math.abs(sum(errors)), way)}`,
      );
      console.log(`| ${name} | ${hours} h | ${cells.join(' | ')} |`);
    }
  }
}

void main(process.argv.slice(2));
