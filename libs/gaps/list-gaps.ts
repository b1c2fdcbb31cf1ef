import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { groupBy, kilo, memoized, parse } from '#basics';
import { Store } from '#event-store';
import { type Channel, reachOf, readingsStream } from '#metering';
import {
  eventsAround,
  findGaps,
  gapFilterSchema,
  gapSummarySchema,
  monthsAround,
  spanAskedFor,
  summaryOf,
} from './find-gaps';
import type { Gap } from './rules/gaps';
import { missingWhIn, seriesOf } from './rules/intervals';

export const listedGapSchema = gapSummarySchema.extend({
  energy: z.string().nullable().describe("The kWh or kVArh that are missing, if the meter's registers tell."),
});
export type ListedGap = z.infer<typeof listedGapSchema>;

export const gapListSchema = z.object({
  gaps: z.array(listedGapSchema),
  next: z.string().nullable().describe('Null on the last page.'),
});
export type GapList = z.infer<typeof gapListSchema>;

/** What is missing at a page of points. A page may be empty: there are more for as long as `next` is given. */
export class ListGaps extends Query<GapList> {
  constructor(readonly request: z.input<typeof gapFilterSchema> & { readonly after?: string }) {
    super();
  }
}

@QueryHandler(ListGaps)
export class ListGapsHandler implements IQueryHandler<ListGaps> {
  constructor(private readonly store: Store) {}

  async execute({ request }: ListGaps): Promise<GapList> {
    const asked = parse(gapFilterSchema, request);
    const span = spanAskedFor(asked, this.store.clock());
    const { gaps, next } = await this.store.read((sql) => findGaps(sql, span, asked.point, request.after));
    const listed: ListedGap[][] = [];
    for (const [point, own] of groupBy(gaps, (gap) => gap.point)) listed.push(await this.withEnergy(point, own));
    return { gaps: listed.flat(), next };
  }

  /** A stream's last event says whether it has registers, so the history of a point without any is not read. */
  private async withEnergy(point: string, gaps: readonly Gap[]): Promise<ListedGap[]> {
    const { log } = this.store;
    const ends = await log.lastEvents(monthsAround(gaps).map((month) => readingsStream(point, month)));
    const hasRegisters = [...ends.values()].some((event) => reachOf(event).registers);
    const months = hasRegisters ? await eventsAround(log, point, gaps) : undefined;
    const series = memoized((channel: Channel) => seriesOf(months ?? [], channel));
    return gaps.map((gap) => {
      const wh = months && missingWhIn(gap, series(gap.channel));
      return { ...summaryOf(gap), energy: wh === undefined ? null : kilo(wh).toFixed(3) };
    });
  }
}
