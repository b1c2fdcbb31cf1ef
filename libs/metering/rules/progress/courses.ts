/**
 * A counter that has never fallen gives each hour from that hour's registers alone. One that has fallen is judged as a
 * whole, and a later register can change the verdict. A course sums a counter up, so that it can be told when none does.
 */
import { groupBy, present } from '#basics';
import { lastingStream } from '../events';
import type { Channel } from '../reading';
import type { Counter } from '../registers/counters';
import { MAX_MISREAD, rate } from '../registers/misreadings';
import type { Register } from '../registers/register';

export interface Course {
  /** The time of its latest register. */
  readonly lastMs: number;
  /** That register's dial and constant as they were sent, if the next can simply be subtracted from it. */
  readonly latest?: readonly [dialWh: number, constant: number];
  /** It is absent if the counter has never fallen or changed its constant. */
  readonly trouble?: {
    /** Every register after this time is taken as it stands. */
    readonly untilMs: number;
    /** A rollover is judged by the highest rate, so a higher one may change its verdict. */
    readonly topRate: number;
    /** A counter that has fallen from this dial was only misread if it gets back there soon. */
    readonly ceilingWh?: number;
  };
}

/** By channel and meter. */
export type Courses = Readonly<Record<string, Course>>;

/** A raw register always names its meter. Those that name only their point are taken to be of one meter. */
export function courseKey(channel: Channel, meterId: string | undefined, stream: string): string {
  return `${channel} ${meterId ?? lastingStream(stream).replace(/\d{4}-\d\d/, '')}`;
}

function keyOf({ channel, delivered }: Register): string {
  return courseKey(channel, delivered?.data.meterId, delivered?.event.stream ?? '');
}

function asLatest({ dialWh, quality, delivered }: Register): Course['latest'] {
  return delivered && quality === 'measured' ? [dialWh, delivered.data.constant ?? 1] : undefined;
}

function courseOf({ registers, steps }: Counter): Course {
  const last = present(registers.at(-1), 'a register');
  const breaks: { before: Register; after: Register; index: number }[] = [];
  registers.forEach((before, index) => {
    const after = registers[index + 1];
    if (after && (after.dialWh < before.dialWh || after.constant !== before.constant))
      breaks.push({ before, after, index });
  });
  if (breaks.length === 0) return { lastMs: last.atMs, latest: asLatest(last) };
  // The steps are sound from where they follow the registers one by one, up to the last.
  let [from, step] = [registers.length - 1, steps.length - 1];
  while (from > 0 && steps[step]?.from === registers[from - 1] && steps[step]?.to === registers[from])
    [from, step] = [from - 1, step - 1];
  const open = breaks.filter(
    ({ before, index }) => before.dialWh > last.dialWh && registers.length - index <= MAX_MISREAD + 2,
  );
  const runMs = breaks.findLast(({ before, after }) => before.constant !== after.constant)?.after.atMs ?? 0;
  const trouble = {
    untilMs: Math.max(registers[from - 1]?.atMs ?? 0, ...breaks.map(({ before }) => before.atMs)),
    topRate: steps.reduce((top, one) => (one.from.atMs >= runMs ? Math.max(top, rate(one.from, one.to)) : top), 0),
    ceilingWh: open.length > 0 ? Math.min(...open.map(({ before }) => before.dialWh)) : undefined,
  };
  return { lastMs: last.atMs, trouble };
}

/** Counters that share a meter, as at two installations, get the course that allows the least. */
export function coursesOf(counters: readonly Counter[]): Courses {
  const courses: Record<string, Course> = {};
  for (const counter of counters) {
    const sent = counter.registers.findLast(({ delivered }) => delivered);
    if (!sent) continue;
    const [own, other] = [courseOf(counter), courses[keyOf(sent)]];
    const lastMs = Math.max(own.lastMs, other?.lastMs ?? 0);
    const trouble = own.trouble && other?.trouble ? { untilMs: lastMs, topRate: 0 } : (own.trouble ?? other?.trouble);
    courses[keyOf(sent)] = other ? { lastMs, trouble } : own;
  }
  return courses;
}

/** `registers` are all that the counter has in a stretch of time, in order of time and dial. */
function keepsCourse(
  { lastMs, trouble }: Course,
  registers: readonly Register[],
  isNew: (one: Register) => boolean,
): boolean {
  const [first, last] = [present(registers[0], 'a register'), present(registers.at(-1), 'a register')];
  const steps = registers.slice(1).map((to, index) => ({ from: registers[index] as Register, to }));
  if (steps.some(({ from, to }) => to.dialWh < from.dialWh || to.constant !== from.constant)) return false;
  if (trouble && first.atMs <= trouble.untilMs) return false;
  // A register that only repeats the dial of its instant changes no verdict.
  const repeats = (own: readonly Register[]): boolean => !own.every(isNew) && own[0]?.dialWh === own.at(-1)?.dialWh;
  const isAlone = steps.every(({ from, to }) => from.atMs < to.atMs);
  const changes = registers
    .filter((one) => isNew(one) && (isAlone || !repeats(registers.filter(({ atMs }) => atMs === one.atMs))))
    .map(({ atMs }) => atMs);
  const [fromMs, untilMs] = [changes[0], changes.at(-1)];
  if (fromMs === undefined || untilMs === undefined) return true;
  if (fromMs === first.atMs || (untilMs === last.atMs && untilMs < lastMs)) return false;
  if (!trouble) return true;
  const isModerate = steps.every(
    ({ from, to }) => to.atMs < fromMs || from.dialWh === to.dialWh || rate(from, to) <= trouble.topRate,
  );
  return fromMs > lastMs && isModerate && last.dialWh < (trouble.ceilingWh ?? Infinity);
}

/**
 * The courses after some new registers, given all registers from an hour before them until an hour after. It gives nothing
 * if these alone cannot tell their hours, or if the new ones may change hours elsewhere.
 */
export function coursesAfter(
  courses: Courses,
  registers: readonly Register[],
  isNew: (one: Register) => boolean,
): Courses | undefined {
  const after = { ...courses };
  let [previous, key]: [Register | undefined, string] = [undefined, ''];
  const quickKeyOf = (one: Register): string => {
    if (one.delivered !== previous?.delivered || one.channel !== previous?.channel) key = keyOf((previous = one));
    return key;
  };
  for (const [key, own] of groupBy(registers, quickKeyOf)) {
    const course = courses[key];
    own.sort((a, b) => a.atMs - b.atMs || a.dialWh - b.dialWh);
    if (!course || !keepsCourse(course, own, isNew)) return undefined;
    const last = present(own.at(-1), 'a register');
    if (!own.some((one) => isNew(one) && one.atMs >= course.lastMs)) continue;
    const isPlain = !course.trouble && isNew(last) && own.at(-2)?.atMs !== last.atMs;
    after[key] = { ...course, lastMs: last.atMs, latest: isPlain ? asLatest(last) : undefined };
  }
  return after;
}
