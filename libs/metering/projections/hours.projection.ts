import { partition } from 'es-toolkit/array/partition';
import { chunks, groupBy, indexBy, unique } from '#basics';
import type { Batch, LoggedEvent, Projection } from '#event-store';
import { holdsReadings, lastingStream, liveStream, rawStream, readingsStream } from '../rules/events';
import { firstRecentHour } from '../rules/hours/hours-codec';
import { feedsOf } from '../rules/progress/feeds';
import { type MonthState, MonthUpdate, stampOf } from '../rules/progress/month-update';
import { hoursOf } from '../rules/values/best-values';
import { Facts } from '../rules/values/facts';
import { quickRankingOf } from '../rules/values/ranking';
import { liveAmong } from '../rules/values/references';
import {
  dropMonths,
  HOURS_TABLES,
  hoursWitness,
  meteredMonths,
  nameOfMonth,
  type PointMonth,
  storeMonths,
} from './hours-table';
import { loadRankings, type StreamReader } from './load-facts';
import { loadInstallations, loadMasterData, masterDataProjection } from './master-data.projection';
import { type Log, readWithLive } from './read-readings';
import { streamsProjection } from './streams.projection';
import { byMasterData, byReadings, type FedMonth, touchedMonths, Touches } from './touched-months';

/** An amended installation or a long outage can reach years, so months are worked out this many at a time. */
const MONTHS_PER_WRITE = 500;

/** A month that the page has changed. One whose values have all moved elsewhere has no references. */
export interface ChangedMonth extends MonthState {
  /** It is set unless the whole month was ranked, so that others can make the same change. */
  readonly update?: Pick<MonthUpdate, 'since' | 'amendQuarters'>;
}

/** The page's events of readings, by lasting stream. */
type Page = ReadonlyMap<string, readonly LoggedEvent[]>;

/** Gives nothing if the log has discarded any of them. The page's own events are not read again. */
async function readRanges(
  log: Log,
  stream: string,
  ranges: readonly [first: number, last: number][],
  page: Page,
): Promise<LoggedEvent[] | undefined> {
  const fresh = page.get(lastingStream(stream))?.filter((event) => event.stream === stream) ?? [];
  const events: LoggedEvent[] = [];
  for (const [first, last] of ranges) {
    const known = fresh.filter(({ revision }) => first <= revision && revision <= last);
    const through = (known[0]?.revision ?? last + 1) - 1;
    const found = through < first ? known : [...(await log.read(stream, first, through)), ...known];
    if (found.length <= last - first) return undefined;
    events.push(...found);
  }
  return events;
}

async function rankWindows({ sql, log }: Batch, updates: readonly MonthUpdate[], page: Page): Promise<void> {
  if (updates.length === 0) return;
  const facts = new Facts(await loadMasterData(sql, unique(updates.map(({ state }) => state.point))));
  for (const update of updates) {
    for (const feed of update.state.feeds.own) {
      const lasting = await readRanges(log, feed.stream, update.rangesOf(feed.lasting), page);
      const live = await readRanges(log, liveStream(feed.stream), update.rangesOf(feed.live), page);
      if (lasting && live) facts.setStream(feed.stream, [...lasting, ...live], update.surroundings);
      else update.needsWhole = true;
    }
    if (!update.needsWhole) update.rankWindow(facts);
    facts.forgetStreams();
  }
}

/** Updates those of the months that it can without ranking them whole. Gives these, and the others. */
async function update(batch: Batch, months: readonly FedMonth[], page: Page): Promise<[ChangedMonth[], PointMonth[]]> {
  const stored = await meteredMonths(batch.sql, months.map(nameOfMonth));
  const splits = stored.map(({ hours }) => firstRecentHour(hours));
  const fed = indexBy(months, nameOfMonth);
  const updates = stored.map((state) => new MonthUpdate(state, page, fed.get(nameOfMonth(state))?.rawStreams));
  await rankWindows(
    batch,
    updates.filter(({ needsWhole, window }) => window && !needsWhole),
    page,
  );
  const [changed, done] = [[] as [ChangedMonth, boolean][], new Set<string>()];
  updates.forEach((one, index) => {
    if (one.needsWhole) return;
    done.add(nameOfMonth(one.state));
    const split = firstRecentHour(one.state.hours);
    if (one.isChanged) changed.push([{ ...one.state, update: one }, split === splits[index] && split <= one.firstHour]);
  });
  await storeMonths(batch.sql, changed);
  return [changed.map(([month]) => month), months.filter((month) => !done.has(nameOfMonth(month)))];
}

/** Most of a new month's streams are empty or wholly on the page, which one look at all their ends shows. */
async function readerFor({ sql, log }: Batch, months: readonly PointMonth[], page: Page): Promise<StreamReader> {
  const installations = await loadInstallations(sql, 'point', unique(months.map(({ point }) => point)));
  const byPoint = groupBy(installations, ({ meteringPoint }) => meteringPoint);
  const streams = new Set(
    months.flatMap((one) => [
      nameOfMonth(one),
      ...(byPoint.get(one.point) ?? []).map(({ meter }) => rawStream(meter, one.month)),
    ]),
  );
  const lasts = await log.lastEvents([...streams, ...[...streams].map(liveStream)]);
  return (stream) => {
    const events = page.get(stream) ?? [];
    const ends = [stream, liveStream(stream)].flatMap((name) => lasts.get(name) ?? []);
    const isOnPage =
      ends.length < 2 && (ends[0]?.revision ?? -1) === events.length - 1 && ends[0]?.hash === events.at(-1)?.hash;
    return streams.has(stream) && isOnPage ? Promise.resolve(events) : readWithLive(log, stream);
  };
}

/** Ranks these months from all that the log has now, so that a backlog's later events need only be passed over. */
async function rankWhole(batch: Batch, months: readonly PointMonth[], page: Page): Promise<ChangedMonth[]> {
  const [{ sql }, read] = [batch, await readerFor(batch, months, page)];
  const known = indexBy(await meteredMonths(sql, months.map(nameOfMonth)), nameOfMonth);
  const [ranked, changed] = [[], []] as [MonthState[], MonthState[]];
  for await (const [{ point, month }, ranking, facts] of loadRankings(sql, read, months, quickRankingOf)) {
    const [{ references }, before] = [ranking, known.get(readingsStream(point, month))];
    if (references.length === 0 && !before) continue;
    const state = {
      point,
      month,
      references,
      hours: hoursOf(ranking),
      feeds: feedsOf(ranking, facts.point(point)?.sumOf !== undefined),
    };
    ranked.push(state);
    if (!before || stampOf(before) !== stampOf(state) || liveAmong(references).length > 0) changed.push(state);
  }
  const [metered, emptied] = partition(ranked, ({ references }) => references.length > 0);
  await storeMonths(
    sql,
    metered.map((state) => [state, false]),
  );
  await dropMonths(sql, emptied.map(nameOfMonth));
  return changed;
}

/** The months of the batch's shards that its events may have changed. */
export async function monthsTouchedBy({ sql, events, owns, resultOf }: Batch): Promise<PointMonth[]> {
  return resultOf(hoursProjection)?.touched ?? (await touchedMonths(sql, new Touches().add(events), owns));
}

/** The months that a page has changed, for a projection that is built on the hours. */
export async function monthsChangedBy(batch: Batch): Promise<ChangedMonth[]> {
  const changed = batch.resultOf(hoursProjection)?.changed;
  if (changed) return changed;
  const months = await monthsTouchedBy(batch);
  const stored = indexBy(await meteredMonths(batch.sql, months.map(nameOfMonth)), nameOfMonth);
  const nothing = { references: [], hours: {}, feeds: { own: [], empty: [], neighbours: [], isInvolved: false } };
  return months.map((one) => stored.get(nameOfMonth(one)) ?? { ...one, ...nothing });
}

/** Keeps every point's hours, whatever its tariff and before it has one. A touched month may have been changed by an earlier page's look ahead. */
export const hoursProjection: Projection<{ touched: PointMonth[]; changed: ChangedMonth[] }> = {
  name: 'hours',
  tables: HOURS_TABLES,
  builtOn: [masterDataProjection, streamsProjection],
  isSharded: true,
  witnesses: [hoursWitness],
  async apply(batch) {
    const { events, sql, owns } = batch;
    const touches = new Touches().add(events);
    const page = groupBy(
      events.filter(({ stream }) => holdsReadings(stream)),
      ({ stream }) => lastingStream(stream),
    );
    const amended = indexBy(await byMasterData(sql, touches, owns), nameOfMonth);
    const fed = (await byReadings(sql, touches, owns)).filter((month) => !amended.has(nameOfMonth(month)));
    const [changed, others] = fed.length > 0 ? await update(batch, fed, page) : [[], []];
    const whole = [...others, ...amended.values()];
    for (const months of chunks(whole, MONTHS_PER_WRITE)) changed.push(...(await rankWhole(batch, months, page)));
    return { touched: [...fed, ...amended.values()], changed };
  },
};
