/** The hours that a counter gives. */
import { groupBy } from '#basics';
import { HOUR_MS, MINUTE_MS } from '#calendar';
import { endOf, type Lasting } from '../master-data/versions';
import { RESOLUTIONS } from '../reading';
import type { Counter } from '../registers/counters';
import type { Register } from '../registers/register';
import type { Step } from '../registers/steps';
import { jointRank } from './deliveries';
import { hourOfParts, type HourPart, type RankedReading } from './ranked-reading';

type Steps = readonly Step<Register>[];

/** The steps that lie within a clock hour, by the hour's start. A longer step is a gap whose total is known. */
function stepsByHour({ steps }: Counter): Map<number, Steps> {
  const hourOf = ({ from }: Step<Register>): number => from.atMs - (from.atMs % HOUR_MS);
  return groupBy(
    steps.filter((step) => !step.isDoubtful && step.to.atMs <= hourOf(step) + HOUR_MS),
    hourOf,
  );
}

/** The steps as one part, if they cover the time without a break. It ranks by the registers at its ends. */
function partOf({ installation }: Counter, steps: Steps, time: Lasting): HourPart | undefined {
  const [from, to] = [steps[0]?.from, steps.at(-1)?.to];
  if (from?.atMs !== time.fromMs || to?.atMs !== endOf(time)) return undefined;
  if (steps.some((step, index) => index > 0 && step.from !== steps[index - 1]?.to)) return undefined;
  const pieces = steps.map((step) => ({ fromMs: step.from.atMs, untilMs: step.to.atMs, wh: step.wh }));
  const { quality, registeredAtMs, arrival } = jointRank([from, to]);
  return { pieces, origins: [{ kind: 'registers', from, to, installation }], quality, registeredAtMs, arrival };
}

/** What a counter gives of a time within one hour. */
export function partFromRegisters(counter: Counter, time: Lasting): HourPart | undefined {
  return partOf(counter, stepsByHour(counter).get(time.fromMs - (time.fromMs % HOUR_MS)) ?? [], time);
}

function intervalOf({ channel, installation }: Counter, { from, to, wh }: Step<Register>): RankedReading[] {
  const minutes = RESOLUTIONS.find((length) => length * MINUTE_MS === to.atMs - from.atMs);
  if (!minutes || from.atMs % (minutes * MINUTE_MS) !== 0) return [];
  const origins = [{ kind: 'registers', from, to, installation } as const];
  const marks = { isFromRegisters: true, isDerived: true, ...jointRank([from, to]) };
  return [{ startMs: from.atMs, minutes, wh: { [channel]: [wh] }, origins, ...marks }];
}

/** The hours of this time that have a register at both ends, and the intervals that are known in its other hours. */
export function readingsFromRegisters(counter: Counter, time: Lasting): Record<'hours' | 'intervals', RankedReading[]> {
  const [hours, intervals] = [[], []] as [RankedReading[], RankedReading[]];
  for (const [fromMs, steps] of stepsByHour(counter)) {
    if (fromMs < time.fromMs || fromMs >= endOf(time)) continue;
    const part = partOf(counter, steps, { fromMs, untilMs: fromMs + HOUR_MS });
    if (part) hours.push(...hourOfParts(fromMs, counter.channel, [part]));
    else intervals.push(...steps.flatMap((step) => intervalOf(counter, step)));
  }
  return { hours, intervals };
}
