import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { chunks, id, NotFound, parse, type Progress, quoted, ValidationError } from '#basics';
import { MINUTE_MS } from '#calendar';
import { type Sql, Store } from '#event-store';
import {
  countingValues,
  findPoints,
  hoursOf,
  instantOfMinute,
  loadPoints,
  loadRankings,
  meteredPoints,
  periodEnd,
  periodStart,
  type PointMonth,
  pointMonthOf,
  readerOf,
  streamsOfPoints,
  timeOfMonth,
  valuesOfHours,
} from '#metering';
import { READINGS_FORMATS } from '../rules/readings-text';

const POINTS_PER_PAGE = 500;
/** This many months are read from one snapshot, and are in memory as text. */
const MONTHS_PER_READ = 24;

export const readingsExportSchema = z.object({
  point: id.optional(),
  gridArea: id.optional(),
  from: periodStart.optional(),
  through: periodEnd.optional(),
  format: z.enum(['jsonl', 'csv']).default('jsonl'),
});

type Request = z.infer<typeof readingsExportSchema>;

export interface ExportedReadings {
  readonly mediaType: string;
  /** Whole lines, which are made as they are read. */
  readonly text: AsyncIterable<string>;
}

/**
 * The values that count, at their own resolution and with their quality: a point's, a grid area's or all. A summed point
 * is given only when it is asked for, since its energy is its parts'.
 */
export class ExportReadings extends Query<ExportedReadings> {
  constructor(
    readonly request: z.input<typeof readingsExportSchema>,
    readonly progress?: Progress,
  ) {
    super();
  }
}

async function pointsAfter(sql: Sql, { point, gridArea }: Request, after: string): Promise<string[]> {
  if (point !== undefined) return after === '' ? [point] : [];
  if (gridArea === undefined) return meteredPoints(sql, after, POINTS_PER_PAGE);
  return (await findPoints(sql, { gridArea }, after, POINTS_PER_PAGE)).map((found) => found.id);
}

async function monthsOf(
  sql: Sql,
  points: readonly string[],
  { point: only, from = 0, through = Infinity }: Request,
): Promise<PointMonth[]> {
  const summed = (await loadPoints(sql, points)).flatMap((point) => (point.sumOf && point.id !== only ? point.id : []));
  return (
    await streamsOfPoints(
      sql,
      points.filter((point) => !summed.includes(point)),
    )
  )
    .map(pointMonthOf)
    .filter(({ month }) => from < timeOfMonth(month).untilMs && timeOfMonth(month).fromMs < through)
    .sort((a, b) => points.indexOf(a.point) - points.indexOf(b.point));
}

@QueryHandler(ExportReadings)
export class ExportReadingsHandler implements IQueryHandler<ExportReadings> {
  constructor(private readonly store: Store) {}

  async execute({ request, progress }: ExportReadings): Promise<ExportedReadings> {
    const asked = parse(readingsExportSchema, request);
    const { point, gridArea, from = 0, through = Infinity } = asked;
    if (point !== undefined && gridArea !== undefined)
      throw new ValidationError('inconsistent', 'give a point or a grid area, not both', ['gridArea']);
    if (through <= from) throw new ValidationError('inconsistent', 'through: must be after from', ['through']);
    await this.store.read(async (sql) => {
      if (point !== undefined && (await streamsOfPoints(sql, [point])).length === 0)
        throw new NotFound(`the point ${quoted(point)} has no values`, ['point']);
      if (gridArea !== undefined && (await pointsAfter(sql, asked, '')).length === 0)
        throw new NotFound(`no point is registered in the grid area ${quoted(gridArea)}`, ['gridArea']);
    }, progress);
    return { mediaType: READINGS_FORMATS[asked.format].mediaType, text: this.lines(asked, progress) };
  }

  private async *lines(asked: Request, progress?: Progress): AsyncGenerator<string> {
    const { store } = this;
    yield READINGS_FORMATS[asked.format].heading;
    for (let after = '', count = 0; ;) {
      const points = await store.read((sql) => pointsAfter(sql, asked, after));
      if (points.length === 0) return;
      for (const months of chunks(await store.read((sql) => monthsOf(sql, points, asked)), MONTHS_PER_READ)) {
        yield await store.read((sql) => this.textOf(sql, months, asked));
        count += months.length;
        progress?.('months exported', count);
      }
      after = points.at(-1) ?? '';
    }
  }

  private async textOf(
    sql: Sql,
    months: readonly PointMonth[],
    { from = 0, through = Infinity, format }: Request,
  ): Promise<string> {
    let text = '';
    for await (const [{ point, month }, ranking, facts] of loadRankings(sql, readerOf(this.store.log), months)) {
      const all = facts.point(point)?.sumOf ? valuesOfHours(hoursOf(ranking)) : countingValues(ranking);
      const values = all.filter(({ minute, reading }) => {
        const startMs = instantOfMinute(minute, month);
        return from <= startMs && startMs + reading.minutes * MINUTE_MS <= through;
      });
      text += READINGS_FORMATS[format].textOf(point, month, values);
    }
    return text;
  }
}
