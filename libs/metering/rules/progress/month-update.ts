/**
 * Brings a month's hours up to date with new events, at a cost that follows the change and not the month. There are three
 * ways, and each event takes the first that is sure to give what the last would:
 *
 * 1. Values for intervals that have none are added, and so are those of a counter's next registers.
 * 2. Otherwise, the hours that the event lies in are ranked again, from the few events that reach into them.
 * 3. Where hours further off may change, or the first readings of a stream or a channel come, the whole month is ranked.
 */
import { present } from '#basics';
import { MINUTE_MS, type Month } from '#calendar';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import { countIn, isLiveStream, liveStream, streamedBy, valuesIn } from '../events';
import { type Added, addToHours, instantOfMinute, minuteOfMonth, type MonthHours, replaceHours } from '../hours/hours';
import { addToQuarters } from '../hours/quarters';
import { endOf, type Lasting, overlap } from '../master-data/versions';
import { type Channel, CHANNELS, channelsOf, lengthOf, type ReceivedReading } from '../reading';
import type { Register } from '../registers/register';
import { hoursOf, quartersOf } from '../values/best-values';
import { Facts } from '../values/facts';
import { quickRankingOf, type Ranking } from '../values/ranking';
import { scaledValues } from '../values/raw-values';
import { fewest, referencesTo } from '../values/references';
import { type Sources, timeOfMonth } from '../values/sources';
import { type Courses, coursesAfter } from './courses';
import { bearsOn, type Feed, type Feeds, hoursOfReadings, isNews, noteEvent } from './feeds';
import { nextRegisters } from './next-registers';
import { revisionsOf, type Stretches } from './stretches';

/** What is kept of a point's month. */
export interface MonthState {
  readonly point: string;
  readonly month: Month;
  /** The events that the hours follow from. */
  references: readonly EventReference[];
  readonly hours: MonthHours;
  readonly feeds: Feeds;
}

/** Tells one state of a month from any other. */
export function stampOf({ references, feeds }: Pick<MonthState, 'references' | 'feeds'>): string {
  const pending = feeds.own.reduce((count, { streamed, folded }) => count + streamed - folded, 0);
  return `${references.map(({ hash }) => hash.slice(0, 8)).join('')} ${pending}`;
}

export class MonthUpdate {
  /** The state's stamp before the update. */
  readonly since: string;
  isChanged = false;
  /** Set if the state is of no further use, and the whole month must be ranked. */
  needsWhole = false;
  /** The first hour that may have changed. */
  firstHour = Infinity;
  private readonly added: Added[] = [];
  /** The readings that could not be added. */
  private readonly contested: ReceivedReading[] = [];
  private readonly news = new Set<LoggedEvent>();
  private ranking?: Ranking;

  /**
   * `page` has the new events by lasting stream. Those of a stream and of its live one are in the log's order. `rawStreams`
   * are those of them that feed the month, which knows nothing of a meter that was installed after it was last ranked.
   */
  constructor(
    readonly state: MonthState,
    page: ReadonlyMap<string, readonly LoggedEvent[]>,
    rawStreams: readonly string[] = [],
  ) {
    const { own, empty, neighbours } = state.feeds;
    this.since = stampOf(state);
    const isUnknown = (stream: string): boolean =>
      ![own, neighbours].some((all) => all.some((one) => one.stream === stream));
    this.needsWhole =
      rawStreams.some(isUnknown) ||
      empty.some((stream) => page.has(stream)) ||
      neighbours.some((one) =>
        page.get(one.stream)?.some((event) => isNews(one, event) && bearsOn(one, event, state.references)),
      ) ||
      own.some((feed) => page.get(feed.stream)?.some((event) => isNews(feed, event) && !this.takeIn(feed, event)));
  }

  /** The hours that have to be ranked again, if any. A register also ends the hour before its own. */
  get window(): [from: number, until: number] | undefined {
    if (this.contested.length === 0) return undefined;
    const [from, until] = hoursOfReadings(this.contested, this.state.month);
    return [this.contested.some(({ dials }) => dials) ? Math.max(0, from - 1) : from, until];
  }

  /** The time whose readings it takes to rank the window: with registers, the next hour too. */
  get surroundings(): Required<Lasting> {
    const [from, until] = present(this.window, 'a window');
    const { feeds, month } = this.state;
    const margin = feeds.own.some(({ hasRegisters }) => hasRegisters) ? 1 : 0;
    return { fromMs: instantOfMinute(60 * from, month), untilMs: instantOfMinute(60 * (until + margin), month) };
  }

  /** The ranges of revisions that reach into the surroundings. */
  rangesOf(stretches: Stretches): [first: number, last: number][] {
    const { fromMs, untilMs } = this.surroundings;
    const [from, until] = [fromMs, untilMs].map((ms) => minuteOfMonth(ms, this.state.month) / 60) as [number, number];
    return revisionsOf(stretches, from, until);
  }

  /** Ranks the window again, from facts that hold the events of those ranges. */
  rankWindow(facts: Facts): void {
    const { point, month, hours, feeds } = this.state;
    const [from, until] = present(this.window, 'a window');
    const ranking = quickRankingOf(facts, point, month);
    const all = ranking.parts.map(({ sources }) => sources);
    const registers = feeds.own.flatMap(({ stream }) => facts.quick.stream(stream).registers);
    const isNew = ({ delivered }: Register): boolean => delivered !== undefined && this.news.has(delivered.event);
    const courses = feeds.courses && coursesAfter(feeds.courses, registers, isNew);
    const isSound = feeds.courses
      ? courses !== undefined && this.endsInMonth(courses)
      : !all.some(({ isCounted }) => isCounted);
    if (!isSound || all.some((sources) => this.meetsMasterData(sources))) this.needsWhole = true;
    else {
      replaceHours(hours, hoursOf(ranking), month, from, until);
      [feeds.courses, this.ranking, this.firstHour] = [courses, ranking, Math.min(this.firstHour, from)];
    }
  }

  /** Makes the same change to one channel's quarters, as they were before the update. */
  amendQuarters(watts: Int32Array, channel: Channel): void {
    for (const reading of this.added) addToQuarters(watts, this.state.month, channel, reading);
    if (!this.ranking) return;
    const [from, until] = present(this.window, 'a window').map((hour) => 4 * hour) as [number, number];
    watts.fill(0, from, until).set(quartersOf(this.ranking)[channel]?.subarray(from, until) ?? [], from);
  }

  /** Returns false if the whole month must be ranked. */
  private takeIn(feed: Feed, event: LoggedEvent): boolean {
    const { state } = this;
    const [isLive, readings, streamed] = [isLiveStream(event.stream), valuesIn(event), streamedBy(event)];
    const isFold = !isLive && streamed > feed.folded;
    const isNext = isLive ? streamed - countIn(event) === feed.streamed : event.revision === feed.revision + 1;
    if (!isNext || readings.length === 0 || (isFold && (streamed !== feed.streamed || this.contested.length > 0)))
      return false;
    this.news.add(event);
    if (!isFold && !readings.every((reading) => this.take(feed, reading))) return false;
    noteEvent(feed, event, readings, state.month);
    if (isLive) feed.streamed = streamed;
    else [feed.revision, feed.folded] = [event.revision, streamed];
    if (isFold) feed.live = '';
    const others = state.references.filter(({ stream }) => !isFold || stream !== liveStream(feed.stream));
    state.references = fewest([...others, ...referencesTo([event])]);
    return (this.isChanged = true);
  }

  private take(feed: Feed, reading: ReceivedReading): boolean {
    const [{ hours, month, feeds }, { channels, direct, hasRegisters }] = [this.state, feed];
    const isUsual = CHANNELS.every(
      (channel) => channels.includes(channel) || !(reading.wh[channel] ?? reading.dials?.[channel]),
    );
    if (!isUsual || reading.restsOn || reading.registers || (reading.dials && !hasRegisters)) return false;
    if (channelsOf(reading.wh).length > 0) feed.isOnlyCounted = undefined;
    const [values, courses] = reading.dials
      ? ((this.contested.length === 0 ? nextRegisters(this.state, feed, reading) : undefined) ?? [])
      : [directValues(reading, direct), feeds.courses];
    this.firstHour = Math.min(this.firstHour, Math.floor(minuteOfMonth((values ?? reading).startMs, month) / 60));
    if (values && addToHours(hours, month, values)) {
      this.added.push(values);
      feeds.courses = courses;
    } else this.contested.push(reading);
    return true;
  }

  /** The month's last hour may end at a register of the next month, which the facts of a window lack. */
  private endsInMonth(courses: Courses): boolean {
    const { untilMs } = timeOfMonth(this.state.month);
    return this.surroundings.untilMs <= untilMs || Object.values(courses).every(({ lastMs }) => lastMs < untilMs);
  }

  /** The hours of a swap or an outage depend on more than the readings around them. */
  private meetsMasterData({ raw, outages }: Sources): boolean {
    const time = this.surroundings;
    const edges = raw.flatMap(({ installation }) => [installation.fromMs, endOf(installation)]);
    return (
      outages.some(({ outage }) => overlap(outage, time)) || edges.some((ms) => time.fromMs <= ms && ms <= time.untilMs)
    );
  }
}

function directValues(reading: ReceivedReading, direct: Feed['direct']): Added | undefined {
  if (direct === undefined || direct === true) return direct && reading;
  const { startMs, minutes, quality } = reading;
  const isWithin = direct.fromMs <= startMs && startMs + lengthOf(reading) * minutes * MINUTE_MS <= endOf(direct);
  return isWithin ? { startMs, minutes, quality, wh: scaledValues(reading, direct) } : undefined;
}
