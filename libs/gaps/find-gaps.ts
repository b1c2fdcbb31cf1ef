import { z } from 'zod';
import { fieldProblem, groupBy, id, NotFound, quoted, unique, ValidationError } from '#basics';
import { addMonths, DAY_MS, dayAt, firstHourOf, HOUR_MS, hourText, monthAt, monthsBetween, type Span } from '#calendar';
import { contractedPoints, loadContracts } from '#contracts';
import { type EventLog, readStream, type Sql } from '#event-store';
import { meteredMonths, meteredPoints, periodEnd, periodStart, readingsStream, streamsOfPoints } from '#metering';
import { CHANNELS } from '#metering/rules';
import { loadPriceList } from '#tariffs';
import { type Gap, gapsOf } from './rules/gaps';
import type { MonthEvents } from './rules/intervals';

const POINTS_PER_PAGE = 200;
/** This many months each side of a gap are enough for the like days, and for a register that is read monthly. */
const MONTHS_AROUND = 2;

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
  // They are sorted by their bytes, as the database sorts them, so that the next page starts where this one ends.
  return unique([...metered, ...contracted])
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .slice(0, POINTS_PER_PAGE);
}

export interface GapsPage {
  readonly points: number;
  readonly gaps: Gap[];
  /** The point to go on after, unless this was the last page. */
  readonly next: string | null;
}

/** The gaps of one point, or of the next page of all points. */
export async function findGaps(sql: Sql, span: Span, only: string | undefined, after = ''): Promise<GapsPage> {
  const points = only === undefined ? await pointsAfter(sql, after) : [only];
  const prices = await loadPriceList(sql);
  const contracts = groupBy(await loadContracts(sql, 'point', points), ({ meteringPoint }) => meteringPoint);
  const months = groupBy(await meteredMonths(sql, await streamsOfPoints(sql, points)), ({ point }) => point);
  if (only !== undefined && contracts.size + months.size === 0) {
    throw new NotFound(`the point ${quoted(only)} has neither readings nor a contract`, ['point']);
  }
  const gaps = points.flatMap((point) =>
    gapsOf({ point, months: months.get(point) ?? [], contracts: contracts.get(point) ?? [] }, prices, span),
  );
  return { points: points.length, gaps, next: points.length === POINTS_PER_PAGE ? (points.at(-1) ?? null) : null };
}

/** The months from a little before these gaps of one point until a little after them. */
export function monthsAround(gaps: readonly Gap[]): string[] {
  const months = unique(gaps.flatMap(({ first, end }) => [monthAt(first * HOUR_MS), monthAt(end * HOUR_MS)])).sort();
  const [first, last] = [months[0], months.at(-1)];
  return first && last ? monthsBetween(addMonths(first, -MONTHS_AROUND), addMonths(last, MONTHS_AROUND)) : [];
}

export async function eventsAround(log: EventLog, point: string, gaps: readonly Gap[]): Promise<MonthEvents[]> {
  const months: MonthEvents[] = [];
  for (const month of monthsAround(gaps))
    months.push({ month, events: await readStream(log, readingsStream(point, month)) });
  return months;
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
