/** What a month's hours remember of the streams that they were made from, so that a later event need not reread them. */
import { partition } from 'es-toolkit/array/partition';
import { uniqBy } from 'es-toolkit/array/uniqBy';
import { groupBy } from '#basics';
import { hoursIn, MINUTE_MS, type Month, spanOfMonth } from '#calendar';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import {
  isLiveStream,
  isPointStream,
  lastingStream,
  liveStream,
  monthOfStream,
  ReadingsRetracted,
  streamedBy,
  valuesIn,
} from '../events';
import { minuteOfMonth } from '../hours/hours';
import { conflict } from '../master-data/installation';
import { type Channel, CHANNELS, lengthOf, type PerChannel, type ReceivedReading } from '../reading';
import type { StreamFacts } from '../values/facts';
import { hasValues } from '../values/ranked-reading';
import type { Ranking } from '../values/ranking';
import { type Scale, scaleOf } from '../values/raw-values';
import { liveAmong } from '../values/references';
import { channelsIn, hasChannel, type Margin, type Sources } from '../values/sources';
import { type Courses, coursesOf } from './courses';
import { type Stretches, withEvent } from './stretches';

/** How far a stream has been taken in. */
interface Intake {
  readonly stream: string;
  /** The last lasting event's. */
  revision: number;
  /** How many live deliveries the lasting events have folded. */
  folded: number;
  /** How many live deliveries have been taken in, folded or not. */
  streamed: number;
  readonly channels: readonly Channel[];
}

/** A stream of the month itself. */
export interface Feed extends Intake {
  readonly hasRegisters: boolean;
  /** Whether its registers are all that the month has, with no values, retractions or other meter to compete with. */
  isOnlyCounted?: boolean;
  lasting: Stretches;
  live: Stretches;
  /** How its values reach the hours, if they can be added without a look at anything else. It is true for named ones. */
  readonly direct?: Scale | true;
}

/** A stream of another month, which has a margin of registers or says which channels an outage has. */
export interface Neighbour extends Intake {
  readonly isConsulted: boolean;
  readonly margin?: Pick<Margin, 'side' | 'limitMs'> & { readonly nearestMs: PerChannel<number> };
}

export interface Feeds {
  readonly own: readonly Feed[];
  /** The month's streams that have had no event yet. */
  readonly empty: readonly string[];
  readonly neighbours: readonly Neighbour[];
  /** It is absent unless registers can give hours. */
  courses?: Courses;
  /** Whether the hours depend on the installations, or would if there were any. */
  isInvolved: boolean;
}

/** Events are noted together as long as they lie within this many hours. */
const STRETCH_HOURS = { lasting: 24, live: 1 };

/** The hours that these readings lie in. A register on the hour belongs to the one that it begins. */
export function hoursOfReadings(readings: readonly ReceivedReading[], month: Month): [from: number, until: number] {
  let [from, until] = [Infinity, -Infinity];
  for (const reading of readings) {
    const first = minuteOfMonth(reading.startMs, month);
    from = Math.min(from, first);
    until = Math.max(until, first + (lengthOf(reading) - 1) * reading.minutes);
    // Format 1 stored registers with times of their own.
    if (reading.registers) [from, until] = [0, 60 * hoursIn(spanOfMonth(month))];
  }
  return [Math.floor(from / 60), Math.floor(until / 60) + 1];
}

/** Notes that the feed's next event has these readings. A retraction has none, and bears on the whole month. */
export function noteEvent(feed: Feed, event: LoggedEvent, readings: readonly ReceivedReading[], month: Month): void {
  const kind = isLiveStream(event.stream) ? 'live' : 'lasting';
  const hours = readings.length > 0 ? hoursOfReadings(readings, month) : ([0, hoursIn(spanOfMonth(month))] as const);
  feed[kind] = withEvent(feed[kind], event.revision, hours, STRETCH_HOURS[kind]);
}

function intakeOf(facts: StreamFacts): Intake {
  const last = facts.events.findLast(({ stream }) => !isLiveStream(stream));
  const [folded, streamed] = [streamedBy(last), streamedBy(facts.events.at(-1))];
  return {
    stream: facts.name,
    revision: last?.revision ?? -1,
    folded,
    streamed,
    channels: [...channelsIn(facts).keys()].sort(),
  };
}

function feedOf(facts: StreamFacts, direct: Feed['direct'], month: Month): Feed {
  const feed: Feed = { ...intakeOf(facts), hasRegisters: facts.registers.length > 0, lasting: '', live: '', direct };
  const byEvent = groupBy(facts.deliveries, ({ event }) => event);
  for (const event of facts.events) noteEvent(feed, event, byEvent.get(event)?.map(({ data }) => data) ?? [], month);
  return feed;
}

function marginNoted({ side, limitMs, registers }: Margin): Neighbour['margin'] {
  const nearestMs: PerChannel<number> = {};
  for (const { channel, atMs } of registers)
    nearestMs[channel] = side * Math.min(side * atMs, side * (nearestMs[channel] ?? atMs));
  return { side, limitMs, nearestMs };
}

/** Registers that name their point are counted apart from its installations' counters, and compete with them. */
function isOnlyCounted({ named, raw, installed }: Sources, name: string): boolean {
  const streams = [named, ...raw].map(({ stream }) => stream);
  const own = streams.find((stream) => stream.name === name);
  if (!own?.registers.length || own.retractions.length > 0 || own.deliveries.some(hasValues)) return false;
  return isPointStream(name) ? installed.length === 0 : named.registers.length === 0;
}

export function feedsOf({ month, parts, references }: Ranking, isSummed: boolean): Feeds {
  const all = parts.map(({ sources }) => sources);
  const own = all.flatMap(({ named, raw }) => [
    feedOf(named.stream, isSummed ? undefined : true, month),
    ...raw.map(({ stream, installation, others }) => {
      const isAlone = others.every((other) => other.meter !== installation.meter && !conflict(installation, other));
      return feedOf(stream, isAlone && !isSummed ? scaleOf(installation) : undefined, month);
    }),
  ]);
  const [fed, empty] = partition(own, ({ lasting, live }) => lasting !== '' || live !== '');
  if (fed.length === 1 && fed[0] && all[0] && isOnlyCounted(all[0], fed[0].stream)) fed[0].isOnlyCounted = true;
  const margins = all.flatMap(({ named, raw }) => [named, ...raw]).flatMap((source) => source.margins);
  const consulted = all.flatMap((sources) => sources.consulted).filter(({ name }) => monthOfStream(name) !== month);
  const neighbours = uniqBy([...margins.map(({ stream }) => stream), ...consulted], ({ name }) => name).map(
    (stream) => {
      const margin = margins.find((one) => one.stream.name === stream.name);
      const isConsulted = consulted.some(({ name }) => name === stream.name);
      return { ...intakeOf(stream), isConsulted, margin: margin && marginNoted(margin) };
    },
  );
  return {
    own: uniqBy(fed, ({ stream }) => stream),
    empty: empty.map(({ stream }) => stream),
    neighbours,
    courses: all.some(({ isCounted }) => isCounted) ? coursesOf(parts.flatMap(({ counters }) => counters)) : undefined,
    isInvolved:
      references.some(({ stream }) => !isPointStream(lastingStream(stream))) ||
      all.some(
        ({ named: { stream } }) => stream.registers.length > 0 || stream.deliveries.some(({ data }) => data.restsOn),
      ),
  };
}

/** Whether the hours have yet to take in this event of the stream or of its live one. */
export function isNews(intake: Intake, event: LoggedEvent): boolean {
  return isLiveStream(event.stream) ? streamedBy(event) > intake.streamed : event.revision > intake.revision;
}

/**
 * Whether a new event of another month can change this one. Once this month refers to the live stream, it cannot be billed
 * until that is folded, so further live registers wait for the fold unless they are the nearest.
 */
export function bearsOn(neighbour: Neighbour, event: LoggedEvent, references: readonly EventReference[]): boolean {
  const { channels, isConsulted, margin } = neighbour;
  const [isLive, isOpen] = [isLiveStream(event.stream), liveAmong(references).includes(liveStream(neighbour.stream))];
  if (ReadingsRetracted.is(event) || (isOpen && !isLive)) return true;
  return valuesIn(event).some((reading) =>
    CHANNELS.some((channel) => {
      if (isConsulted && !channels.includes(channel) && hasChannel(reading, channel)) return true;
      if (reading.registers) return true;
      const dials = reading.dials?.[channel];
      if (!margin || !dials) return false;
      const { side, limitMs, nearestMs } = margin;
      const atMs = reading.startMs + (side < 0 ? (dials.length - 1) * reading.minutes * MINUTE_MS : 0);
      const boundMs = (isLive && isOpen ? nearestMs : limitMs)[channel];
      return boundMs === undefined || side * atMs <= side * boundMs;
    }),
  );
}
