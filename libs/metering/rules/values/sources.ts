/** Picks out the facts that bear on one point's month, and the references that a document needs to find them again. */
import { groupBy, unique } from '#basics';
import { addMonths, HOUR_MS, type Month, monthAt, spanOfMonth } from '#calendar';
import { type EventReference, type LoggedEvent, referenceTo } from '#event-store/rules';
import { rawStream, readingsStream } from '../events';
import type { Installation } from '../master-data/installation';
import type { Outage } from '../master-data/outage';
import { type Lasting, overlap, type Registered } from '../master-data/versions';
import { type Channel, channelsOf } from '../reading';
import { MAX_MISREAD } from '../registers/misreadings';
import type { Register } from '../registers/register';
import type { Facts, StreamFacts } from './facts';

/** It takes this many registers beyond a month's edge to tell whether those at the edge were misread. */
const MARGIN = MAX_MISREAD + 1;

/** A point's or a meter's month. */
export interface Source {
  readonly stream: StreamFacts;
  /** Those of the month, and the nearest in the months on either side. */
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

function lastOf(events: readonly (LoggedEvent | undefined)[]): EventReference[] {
  const last = events.reduce((a, b) => ((b?.revision ?? -1) > (a?.revision ?? -1) ? b : a), undefined);
  return last ? [referenceTo(last)] : [];
}

/** A neighbouring month is referred to only as far as it matters, so that its later readings leave this month alone. */
function marginOf({ registers, retractions }: StreamFacts, side: -1 | 1): Omit<Source, 'stream'> {
  const nearest = [...groupBy(registers, ({ channel }) => channel).values()].flatMap((own) => {
    const instants = unique(own.map(({ atMs }) => side * atMs)).sort((a, b) => a - b);
    const limit = instants[MARGIN - 1] ?? Infinity;
    return own.filter(({ atMs }) => side * atMs <= limit);
  });
  const events = nearest.map(({ delivered }) => delivered?.event);
  return { registers: nearest, references: nearest.length > 0 ? lastOf([...events, retractions.at(-1)?.event]) : [] };
}

function sourceOf(facts: Facts, streamIn: (month: Month) => string, month: Month, isInstalled: boolean): Source {
  const stream = facts.stream(streamIn(month));
  // An hour starts in its own month, so without a register or an opening there, the neighbours cannot matter.
  const sides = isInstalled || stream.registers.length > 0 ? ([-1, 1] as const) : [];
  const margins = sides.map((side) => marginOf(facts.stream(streamIn(addMonths(month, side))), side));
  return {
    stream,
    registers: stream.registers.concat(...margins.map(({ registers }) => registers)),
    references: [...lastOf([stream.events.at(-1)]), ...margins.flatMap(({ references }) => references)],
  };
}

function installationsIn(all: readonly Registered<Installation>[], month: Month): Registered<Installation>[] {
  return all.filter((installation) => overlap(installation, timeOfMonth(month)));
}

/** The channels in which the point has any value or register in these months. */
function channelsIn(facts: Facts, point: string, months: readonly Month[]): [Channel[], EventReference[]] {
  const [channels, references] = [new Set<Channel>(), [] as EventReference[]];
  const note = (stream: string, installation?: Registered<Installation>): void => {
    const { events, deliveries, registers } = facts.stream(stream);
    for (const { channel } of registers) channels.add(channel);
    for (const [channel, values] of deliveries.flatMap(({ data }) => channelsOf(data.wh)))
      if (values.some((value) => value !== null)) channels.add(channel);
    if (events.length > 0)
      references.push(...lastOf([events.at(-1)]), ...(installation ? [installation.reference] : []));
  };
  for (const month of unique(months)) {
    note(readingsStream(point, month));
    for (const one of installationsIn(facts.installationsAt(point), month)) note(rawStream(one.meter, month), one);
  }
  return [[...channels], references];
}

/** `sum` is the summed point that this one is counted as a part of. Its outages apply too. */
export function sourcesOf(facts: Facts, point: string, month: Month, sum?: string): Sources {
  const installations = installationsIn(facts.installationsAt(point), month);
  const named = sourceOf(facts, (each) => readingsStream(point, each), month, false);
  const all = installations.map((installation): InstalledSource => {
    const { meter } = installation;
    const others = unique([...installations, ...installationsIn(facts.installationsOf(meter), month)]);
    const source = sourceOf(facts, (each) => rawStream(meter, each), month, true);
    return { ...source, installation, others: others.filter((other) => other !== installation) };
  });
  const installed = named.registers.length > 0 || all.some(({ references }) => references.length > 0) ? all : [];
  const references = [
    ...named.references,
    ...installed.flatMap((one) => [...one.references, ...[one.installation, ...one.others].map((of) => of.reference)]),
  ];
  const outages = [point, ...(sum === undefined ? [] : [sum])]
    .flatMap((id) => facts.outagesAt(id))
    .filter((outage) => overlap(outage, timeOfMonth(month)))
    .map((outage) => {
      const [channels, from] = channelsIn(facts, point, [month, monthAt(outage.fromMs), ...monthsAroundOutage(outage)]);
      if (channels.length > 0) references.push(outage.reference, ...from);
      return { outage, channels };
    });
  return { named, installed, outages, references };
}
