/** Picks out the facts that bear on one point's month, and the references that a document needs to find them again. */
import { groupBy, unique } from '#basics';
import { addMonths, HOUR_MS, type Month, monthAt, spanOfMonth } from '#calendar';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import { rawStream, readingsStream } from '../events';
import type { Installation } from '../master-data/installation';
import type { Outage } from '../master-data/outage';
import { endOf, type Lasting, overlap, type Registered } from '../master-data/versions';
import { type Channel, CHANNELS, type PerChannel, type ReceivedReading } from '../reading';
import { MAX_MISREAD } from '../registers/misreadings';
import type { Register } from '../registers/register';
import type { Facts, StreamFacts } from './facts';
import { referencesTo } from './references';

/** It takes this many registers beyond a month's edge to tell whether those at the edge were misread. */
const MARGIN = MAX_MISREAD + 1;

/** The registers of a neighbouring month that lie nearest to this one. */
export interface Margin {
  readonly stream: StreamFacts;
  /** -1 for the month before, and 1 for the month after. */
  readonly side: -1 | 1;
  readonly registers: readonly Register[];
  /** For each channel that has all the registers that it takes, the time of the furthest. */
  readonly limitMs: PerChannel<number>;
}

/** A point's or a meter's month. */
export interface Source {
  readonly stream: StreamFacts;
  readonly margins: readonly Margin[];
  /** Those of the month and of its margins. */
  readonly registers: readonly Register[];
  readonly references: readonly EventReference[];
}

export interface InstalledSource extends Source {
  readonly installation: Registered<Installation>;
  /** The month's other installations at the same point, or of the same meter. */
  readonly others: readonly Registered<Installation>[];
}

export interface Sources {
  /** The readings that name the point. */
  readonly named: Source;
  readonly installed: readonly InstalledSource[];
  /** Each with the channels that the point had at the time. */
  readonly outages: readonly { outage: Registered<Outage>; channels: readonly Channel[] }[];
  /** The streams of the month's meters, whether or not they have anything yet. */
  readonly raw: readonly InstalledSource[];
  /** The streams that say which channels the point had during its outages. */
  readonly consulted: readonly StreamFacts[];
  /** Whether registers can give any hour. Those that are read once a day give only the totals of gaps. */
  readonly isCounted: boolean;
  readonly references: readonly EventReference[];
}

export function timeOfMonth(month: Month, marginHours = 0): Required<Lasting> {
  const { first, end } = spanOfMonth(month);
  return { fromMs: (first - marginHours) * HOUR_MS, untilMs: (end + marginHours) * HOUR_MS };
}

/** The time within which an installation's opening or closing can bear on the month. */
export function timeAround(month: Month): Required<Lasting> {
  return timeOfMonth(month, MARGIN);
}

/** The first and the last month whose readings say which channels the point had during an outage. */
export function monthsAroundOutage({ fromMs, untilMs }: Outage): [first: Month, last: Month] {
  return [addMonths(monthAt(fromMs), -1), monthAt(untilMs)];
}

function marginOf(stream: StreamFacts, side: -1 | 1): Margin {
  const limitMs: PerChannel<number> = {};
  const registers = [...groupBy(stream.registers, ({ channel }) => channel)].flatMap(([channel, own]) => {
    const times = new Float64Array(own.map(({ atMs }) => side * atMs)).sort();
    let count = 0;
    const limit = times.find((ms, index) => ms !== times[index - 1] && ++count === MARGIN);
    if (limit !== undefined) limitMs[channel] = side * limit;
    return own.filter(({ atMs }) => side * atMs <= (limit ?? Infinity));
  });
  return { stream, side, registers, limitMs };
}

/** A neighbouring month is referred to only as far as it matters, so that its later readings leave this month alone. */
function referencesOfMargin({ stream, registers }: Margin): EventReference[] {
  const events = registers.map(({ delivered }) => delivered?.event);
  return events.length > 0 ? referencesTo([...events, stream.retractions.at(-1)?.event]) : [];
}

function sourceOf(facts: Facts, streamIn: (month: Month) => string, month: Month, hasMargins: boolean): Source {
  const stream = facts.stream(streamIn(month));
  const sides = hasMargins ? ([-1, 1] as const) : [];
  const margins = sides.map((side) => marginOf(facts.stream(streamIn(addMonths(month, side))), side));
  return {
    stream,
    margins,
    registers: stream.registers.concat(...margins.map(({ registers }) => registers)),
    references: [...referencesTo(stream.events), ...margins.flatMap(referencesOfMargin)],
  };
}

/** An hour takes two registers within an hour of each other. One of them may be the next month's, or an installation's. */
function canGiveHours(registers: readonly Register[], installations: readonly Installation[], month: Month): boolean {
  const { fromMs, untilMs } = timeOfMonth(month);
  if (installations.some((one) => fromMs <= one.fromMs || endOf(one) <= untilMs)) return true;
  const isClose = (atMs: number, nextMs: number): boolean => atMs < nextMs && nextMs <= atMs + HOUR_MS;
  // Most registers come in order, and the first two then settle it.
  if (
    registers.some(
      (one, index) =>
        one.channel === registers[index + 1]?.channel && isClose(one.atMs, registers[index + 1]?.atMs ?? 0),
    )
  )
    return true;
  return [...groupBy(registers, ({ channel }) => channel).values()].some((own) =>
    new Float64Array(own.map(({ atMs }) => atMs))
      .sort()
      .some((atMs, index, all) => isClose(atMs, all[index + 1] ?? untilMs)),
  );
}

function installationsIn(all: readonly Registered<Installation>[], month: Month): Registered<Installation>[] {
  return all.filter((installation) => overlap(installation, timeOfMonth(month)));
}

/** The channels in which a stream has any value or register, each with the event that first brought one. */
export function channelsIn({ deliveries }: StreamFacts): Map<Channel, LoggedEvent> {
  const firsts = new Map<Channel, LoggedEvent>();
  for (const { event, data } of deliveries)
    for (const channel of CHANNELS) if (!firsts.has(channel) && hasChannel(data, channel)) firsts.set(channel, event);
  return firsts;
}

export function hasChannel({ wh, dials, registers }: ReceivedReading, channel: Channel): boolean {
  const hasAny = (list?: readonly (number | null)[]): boolean => list?.some((value) => value !== null) ?? false;
  return (
    hasAny(wh[channel]) || hasAny(dials?.[channel]) || (registers?.some((one) => one.channel === channel) ?? false)
  );
}

/** The channels that the point had around an outage, with the streams that tell and the references to them. */
function channelsAround(
  facts: Facts,
  point: string,
  outage: Outage,
  month: Month,
): [Channel[], StreamFacts[], EventReference[]] {
  const [channels, streams, references] = [[], [], []] as [Channel[], StreamFacts[], EventReference[]];
  const consult = (name: string, installation?: Registered<Installation>): void => {
    const stream = facts.stream(name);
    const firsts = channelsIn(stream);
    streams.push(stream);
    channels.push(...firsts.keys());
    if (firsts.size === 0) return;
    references.push(...referencesTo([...firsts.values(), stream.retractions.at(-1)?.event]));
    if (installation) references.push(installation.reference);
  };
  for (const each of unique([month, monthAt(outage.fromMs), ...monthsAroundOutage(outage)])) {
    consult(readingsStream(point, each));
    for (const one of installationsIn(facts.installationsAt(point), each)) consult(rawStream(one.meter, each), one);
  }
  return [unique(channels), streams, references];
}

/** `sum` is the summed point that this one is counted as a part of. Its outages apply too. */
export function sourcesOf(facts: Facts, point: string, month: Month, sum?: string): Sources {
  const installations = installationsIn(facts.installationsAt(point), month);
  const { registers, deliveries } = facts.stream(readingsStream(point, month));
  const allRegisters = registers.concat(
    ...installations.map(({ meter }) => facts.stream(rawStream(meter, month)).registers),
  );
  const isCounted = canGiveHours(allRegisters, installations, month);
  const named = sourceOf(facts, (each) => readingsStream(point, each), month, isCounted && registers.length > 0);
  const raw = installations.map((installation): InstalledSource => {
    const { meter } = installation;
    const others = unique([...installations, ...installationsIn(facts.installationsOf(meter), month)]);
    const source = sourceOf(facts, (each) => rawStream(meter, each), month, isCounted);
    return { ...source, installation, others: others.filter((other) => other !== installation) };
  });
  const usesInstallations =
    registers.length > 0 ||
    raw.some(({ references }) => references.length > 0) ||
    deliveries.some(({ data }) => data.restsOn);
  const installed = usesInstallations ? raw : [];
  const references = [
    ...named.references,
    ...installed.flatMap((one) => [...one.references, ...[one.installation, ...one.others].map((of) => of.reference)]),
  ];
  const consulted: StreamFacts[] = [];
  const outages = [point, ...(sum === undefined ? [] : [sum])]
    .flatMap((id) => facts.outagesAt(id))
    .filter((outage) => overlap(outage, timeOfMonth(month)))
    .map((outage) => {
      const [channels, streams, from] = channelsAround(facts, point, outage, month);
      consulted.push(...streams);
      if (channels.length > 0) references.push(outage.reference, ...from);
      return { outage, channels };
    });
  return { named, installed, outages, raw, consulted, isCounted, references };
}
