import { chunks, groupBy, indexBy, present } from '#basics';
import { type Batch, emptyStream, type LoggedEvent, type Projection, referenceTo } from '#event-store';
import {
  isPointStream,
  isReadingsStream,
  ReadingsReceived,
  readingsStream,
  type ReceivedReading,
} from '../rules/events';
import { addToHours, minuteOfMonth } from '../rules/hours/hours';
import { firstRecentHour } from '../rules/hours/hours-codec';
import { hoursOf } from '../rules/values/best-values';
import {
  dropMonths,
  HOURS_TABLES,
  hoursWitness,
  meteredMonths,
  type PointMonth,
  type StoredMonth,
  storeMonths,
} from './hours-table';
import { loadRankings } from './load-facts';
import { dependentsOf, touchedMonths, Touches } from './touched-months';

/** An amended installation or a long outage can reach years, so months are worked out this many at a time. */
const MONTHS_PER_WRITE = 500;

/** A month that the page has changed. One whose values have all moved elsewhere has no references. */
export interface ChangedMonth extends StoredMonth {
  /** Set if the page only added values to empty intervals of a plain month, so others can update incrementally. */
  readonly added?: readonly ReceivedReading[];
}

type Page = ReadonlyMap<string, readonly LoggedEvent[]>;

const streamOf = ({ point, month }: PointMonth): string => readingsStream(point, month);

/** Most deliveries only fill empty intervals of a plain month. Gives nothing if these events do anything else. */
function withAdded(stored: StoredMonth, events: readonly LoggedEvent[]): [ChangedMonth, boolean] | undefined {
  const { point, month, hours } = stored;
  const split = firstRecentHour(hours);
  const added = ReadingsReceived.among(events).map(({ data }) => data);
  if (added.length < events.length || added.some(({ dials, registers }) => dials ?? registers)) return undefined;
  if (!added.every((reading) => addToHours(hours, month, reading))) return undefined;
  const head = referenceTo(present(events.at(-1), 'an event'));
  const isRecentOnly =
    split === firstRecentHour(hours) && added.every(({ startMs }) => minuteOfMonth(startMs, month) >= 60 * split);
  return [{ point, month, references: [head], hours, head, isPlain: true, added }, isRecentOnly];
}

async function addToPlainMonths({ sql }: Batch, page: Page): Promise<ChangedMonth[]> {
  const streams = [...page.keys()].filter(isPointStream);
  const months: [ChangedMonth, boolean][] = [];
  for (const stored of streams.length > 0 ? await meteredMonths(sql, streams) : []) {
    const after = stored.isPlain && withAdded(stored, page.get(stored.head.stream) ?? []);
    if (after) months.push(after);
  }
  await storeMonths(sql, months);
  return months.map(([month]) => month);
}

/** Works these months out from their facts, and gives those that have changed. */
async function rankAnew({ sql, log }: Batch, months: readonly PointMonth[], page: Page): Promise<ChangedMonth[]> {
  const known = indexBy(await meteredMonths(sql, months.map(streamOf)), streamOf);
  const dependents = await dependentsOf(sql, months);
  const [stored, emptied, changed] = [[], [], []] as [StoredMonth[], string[], ChangedMonth[]];
  for await (const [{ point, month }, ranking, facts] of loadRankings(sql, log, months, page)) {
    const stream = readingsStream(point, month);
    const [before, events] = [known.get(stream), page.get(stream) ?? []];
    const head = referenceTo(events.at(-1) ?? before?.head ?? emptyStream(stream));
    const hours = hoursOf(ranking);
    const isEmpty = head.revision < 0 && Object.keys(hours).length === 0;
    if (isEmpty && !before) continue;
    const references = isEmpty ? [] : ranking.references;
    const isAlone = references.length === 1 && references[0]?.hash === head.hash;
    const isPlain = isAlone && facts.stream(stream).registers.length === 0 && dependents({ point, month }).length === 0;
    const after = { point, month, references, hours, head, isPlain };
    const isChanged = JSON.stringify(references) !== JSON.stringify(before?.references);
    if (isChanged) changed.push(after);
    if (isEmpty) emptied.push(stream);
    else if (isChanged || events.length > 0 || isPlain !== before?.isPlain) stored.push(after);
  }
  await storeMonths(
    sql,
    stored.map((month) => [month, false]),
  );
  await dropMonths(sql, emptied);
  return changed;
}

/** Keeps every point's hours, whatever its tariff and before it has one. Gives the months that changed. */
export const hoursProjection: Projection<ChangedMonth[]> = {
  tables: HOURS_TABLES,
  witnesses: [hoursWitness],
  async apply(batch) {
    const { events, sql } = batch;
    const page = groupBy(
      events.filter(({ stream }) => isReadingsStream(stream)),
      ({ stream }) => stream,
    );
    const changed = indexBy(await addToPlainMonths(batch, page), ({ head }) => head.stream);
    const others = events.filter(({ stream }) => !changed.has(stream));
    for (const months of chunks(await touchedMonths(sql, new Touches().add(others)), MONTHS_PER_WRITE))
      for (const month of await rankAnew(batch, months, page)) changed.set(month.head.stream, month);
    return [...changed.values()];
  },
};
