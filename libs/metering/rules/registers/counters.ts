/** Sorts a point's registers into counters, within which they can be compared. */
import { groupBy } from '#basics';
import { coversRegister, type Installation } from '../master-data/installation';
import { endOf, type Lasting, type Registered } from '../master-data/versions';
import { type Channel, GRID_TOLERANCE_MS, type PerChannel } from '../reading';
import { byRank } from '../values/deliveries';
import type { Register } from './register';
import { type Step, stepsOf } from './steps';

/** One channel of one meter, at one point. */
export interface Counter {
  readonly channel: Channel;
  readonly installation?: Registered<Installation>;
  /** The best of each instant, in order of time. */
  readonly registers: readonly Register[];
  readonly steps: readonly Step<Register>[];
}

/** The best register of each instant, in order of time. */
function bestOf(registers: readonly Register[]): Register[] {
  return registers
    .toSorted((a, b) => a.atMs - b.atMs || byRank(a, b))
    .filter(({ atMs }, index, sorted) => atMs !== sorted[index - 1]?.atMs);
}

/** The counters among registers that name their point. Those of different meters are never compared. */
export function namedCounters(registers: readonly Register[]): Counter[] {
  return [...groupBy(registers, ({ channel }) => channel)].flatMap(([channel, own]) =>
    [...groupBy(own, ({ delivered }) => delivered?.data.meterId).values()]
      .map(bestOf)
      .map((best) => ({ channel, registers: best, steps: stepsOf(best) })),
  );
}

/** The register at one end of an installation: the one that it states, or else one that was sent for that instant. */
function edgeAt(
  atMs: number,
  stated: PerChannel<number> | undefined,
  sent: readonly Register[],
  { channel, constant }: Pick<Register, 'channel' | 'constant'>,
): Register[] {
  const dialWh = stated?.[channel];
  if (dialWh !== undefined)
    return [{ channel, atMs, dialWh, constant, quality: 'measured', registeredAtMs: 0, arrival: '' }];
  const distance = (register: Register): number => Math.abs(register.atMs - atMs);
  const near = sent.filter((register) => distance(register) <= GRID_TOLERANCE_MS);
  return near
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, 1)
    .map((register) => ({ ...register, atMs }));
}

function withConstant(
  { channel, atMs, dialWh, quality, registeredAtMs, arrival, item, delivered }: Register,
  constant: number,
): Register {
  return { channel, atMs, dialWh, constant, quality, registeredAtMs, arrival, item, delivered };
}

/**
 * An installation's counters. A register that names the point belongs to them too if it has this meter and constant.
 * The opening and closing are used only if they lie `within` the time that the other registers were taken from.
 */
export function installedCounters(
  installation: Registered<Installation>,
  { raw, named }: Record<'raw' | 'named', readonly Register[]>,
  within: Required<Lasting>,
): Counter[] {
  const { meter, constant, digits, fromMs, opening, closing } = installation;
  const untilMs = endOf(installation);
  const all = [
    ...raw.map((register) => withConstant(register, constant)),
    ...named.filter((register) => register.delivered?.data.meterId === meter && register.constant === constant),
  ].filter(({ atMs }) => coversRegister(installation, atMs));
  const byChannel = groupBy(all, ({ channel }) => channel);
  const channels = new Set([...byChannel.keys(), ...(Object.keys({ ...opening, ...closing }) as Channel[])]);
  return [...channels].map((channel) => {
    const sent = bestOf(byChannel.get(channel) ?? []);
    const edge = (atMs: number, stated?: PerChannel<number>): Register[] =>
      within.fromMs <= atMs && atMs <= within.untilMs ? edgeAt(atMs, stated, sent, { channel, constant }) : [];
    const between = sent.filter(({ atMs }) => fromMs < atMs && atMs < untilMs);
    const registers = [...edge(fromMs, opening), ...between, ...edge(untilMs, closing)];
    return { channel, installation, registers, steps: stepsOf(registers, digits) };
  });
}
