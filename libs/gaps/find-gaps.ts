import { z } from 'zod';
import { chunks, fieldProblem, groupBy, id, NotFound, quoted, unique, ValidationError } from '#basics';
import { addMonths, DAY_MS, dayAt, firstHourOf, HOUR_MS, hourText, monthAt, monthsBetween, type Span } from '#calendar';
import { contractedPoints, loadContracts } from '#contracts';
import type { Sql, Store } from '#event-store';
import {
  CHANNELS,
  loadFacts,
  loadMasterData,
  loadPoints,
  loadSums,
  meteredMonths,
  meteredPoints,
  periodEnd,
  periodStart,
  readerOf,
  streamsOfPoints,
  summedPoints,
} from '#metering';
import { loadPriceList } from '#tariffs';
import { isWithin } from './rules/fill';
import { type Gap, gapsOf } from './rules/gaps';
import type { Surroundings } from './rules/intervals';

const POINTS_PER_PAGE = 200;
/** This many months each side of a gap are enough for the like days, and for a register that is read monthly. */
const MONTHS_AROUND = 2;
/** Gaps are looked at together, interval by interval, within this many days. A longer gap has no energy given. */
const STRETCH_DAYS = 2 * 366;
/** The hours of this many points are in memory at a time. */
const POINTS_AT_A_TIME = 25;

export const gapFilterSchema = z.object({
  point: id.optional(),
  from: periodStart.optional(),
  through: periodEnd.optional(),
});

/** The whole hours asked for. By default they end with yesterday, and they never reach past now. */
export function spanAskedFor(
  { from = 0, through }: z.infer<typeof gapFilterSchema>,
  nowMs: number,
  olderThanDays?: number,
): Span {
  if (through !== undefined && through <= from)
    throw new ValidationError([fieldProblem('inconsistent', ['through'], 'must be after from')]);
  const midnight = firstHourOf(dayAt(nowMs - (olderThanDays ?? 0) * DAY_MS));
  const latest = through === undefined || olderThanDays !== undefined ? midnight : nowMs / HOUR_MS;
  return { first: Math.ceil(from / HOUR_MS), end: Math.floor(Math.min(latest, (through ?? Infinity) / HOUR_MS)) };
}

async function pointsAfter(sql: Sql, after: string): Promise<string[]> {
  const metered = await meteredPoints(sql, after, POINTS_PER_PAGE);
  const contracted = await contractedPoints(sql, after, POINTS_PER_PAGE);
  const summed = await summedPoints(sql, after, POINTS_PER_PAGE);
  // They are sorted by their bytes, as the database sorts them, so that the next page starts where this one ends.
  return unique([...metered, ...contracted, ...summed])
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .slice(0, POINTS_PER_PAGE);
}

export interface GapsPage {
  readonly points: number;
  readonly gaps: Gap[];
  /** The point to go on after, unless this was the last page. */
  readonly next: string | null;
}

/** The gaps of one point, or of the next page of all points. Those of a summed point are its parts', and are filled there. */
export async function findGaps(sql: Sql, span: Span, only: string | undefined, after = ''): Promise<GapsPage> {
  const page = only === undefined ? await pointsAfter(sql, after) : [only];
  const partsOf = new Map((await loadPoints(sql, page)).map(({ id: point, sumOf }) => [point, sumOf]));
  const candidates = unique(page.flatMap((point) => partsOf.get(point) ?? point));
  const sums = groupBy(await loadSums(sql, candidates), ({ part }) => part);
  const sumsOf = (point: string): string[] => (sums.get(point) ?? []).map(({ summed }) => summed);
  // A part is listed with the first of its summed points, so that no page repeats it.
  const points = candidates.filter((point) => only !== undefined || page.includes(sumsOf(point)[0] ?? point));
  const prices = await loadPriceList(sql);
  const all = await loadContracts(sql, 'point', unique([...points, ...points.flatMap(sumsOf)]));
  const contracts = groupBy(all, ({ meteringPoint }) => meteringPoint);
  const gaps: Gap[][] = [];
  for (const some of chunks(points, POINTS_AT_A_TIME)) {
    const months = groupBy(await meteredMonths(sql, await streamsOfPoints(sql, some)), ({ point }) => point);
    if (only !== undefined && contracts.size + months.size === 0 && points.length === some.length)
      throw new NotFound(`the point ${quoted(only)} has neither readings nor a contract`, ['point']);
    for (const point of some) {
      const needing = [point, ...sumsOf(point)].flatMap((one) => contracts.get(one) ?? []);
      gaps.push(gapsOf({ point, months: months.get(point) ?? [], contracts: needing }, prices, span));
    }
  }
  return {
    points: page.length,
    gaps: gaps.flat(),
    next: page.length === POINTS_PER_PAGE ? (page.at(-1) ?? null) : null,
  };
}

/** One point's gaps in groups that can each be looked at in one go. A gap that is too long for that is in none. */
export function inStretches(gaps: readonly Gap[]): Gap[][] {
  const stretches: Gap[][] = [];
  for (const gap of gaps.filter((one) => isWithin(STRETCH_DAYS, one)).sort((a, b) => a.first - b.first)) {
    const open = stretches.at(-1);
    if (open?.[0] && isWithin(STRETCH_DAYS, { ...gap, first: open[0].first })) open.push(gap);
    else stretches.push([gap]);
  }
  return stretches.map((stretch) => stretch.sort((a, b) => CHANNELS.indexOf(a.channel) - CHANNELS.indexOf(b.channel)));
}

/** The months from a little before these gaps of one point until a little after them. */
function monthsAround(gaps: readonly Gap[]): string[] {
  const months = unique(gaps.flatMap(({ first, end }) => [monthAt(first * HOUR_MS), monthAt(end * HOUR_MS)])).sort();
  const [first, last] = [months[0], months.at(-1)];
  return first && last ? monthsBetween(addMonths(first, -MONTHS_AROUND), addMonths(last, MONTHS_AROUND)) : [];
}

export async function loadSurroundings(store: Store, point: string, gaps: readonly Gap[]): Promise<Surroundings> {
  const months = monthsAround(gaps);
  const masterData = await store.read((sql) => loadMasterData(sql, [point]));
  return { point, months, facts: await loadFacts(masterData, readerOf(store.log), point, months) };
}

export const gapSummarySchema = z.object({
  point: z.string(),
  channel: z.enum(CHANNELS),
  from: z.string().describe('The start of the first hour, in UTC.'),
  until: z.string().describe('The end of the last hour, in UTC.'),
  hours: z.int().describe('How many hours lack some or all of their values.'),
  holds: z
    .array(z.object({ contract: z.string(), period: z.string() }))
    .readonly()
    .describe('The invoices that wait for these hours.'),
});
export type GapSummary = z.infer<typeof gapSummarySchema>;

export function summaryOf({ point, channel, first, end, holds }: Gap): GapSummary {
  return { point, channel, from: hourText(first), until: hourText(end), hours: end - first, holds };
}
