import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { breathe, groupBy, kilo, memoized, parse, unique } from '#basics';
import { type Sql, Store } from '#event-store';
import { type Channel, involvedMonths, loadInstallations } from '#metering';
import {
  findGaps,
  gapFilterSchema,
  gapSummarySchema,
  inStretches,
  loadSurroundings,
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

/** The history of the other points, which have neither registers nor a meter, need not be read. */
async function mayHaveRegisters(sql: Sql, points: readonly string[]): Promise<Set<string>> {
  const installed = (await loadInstallations(sql, 'point', points)).map(({ meteringPoint }) => meteringPoint);
  return new Set([...installed, ...(await involvedMonths(sql, points)).map(({ point }) => point)]);
}

@QueryHandler(ListGaps)
export class ListGapsHandler implements IQueryHandler<ListGaps> {
  constructor(private readonly store: Store) {}

  async execute({ request }: ListGaps): Promise<GapList> {
    const asked = parse(gapFilterSchema, request);
    const span = spanAskedFor(asked, this.store.clock());
    const { gaps, next, involved } = await this.store.read(async (sql) => {
      const page = await findGaps(sql, span, asked.point, request.after);
      return { ...page, involved: await mayHaveRegisters(sql, unique(page.gaps.map(({ point }) => point))) };
    });
    const listed: ListedGap[][] = [];
    for (const [point, own] of groupBy(gaps, (gap) => gap.point))
      listed.push(await this.withEnergy(point, own, involved.has(point)));
    return { gaps: listed.flat(), next };
  }

  private async withEnergy(point: string, gaps: readonly Gap[], hasRegisters: boolean): Promise<ListedGap[]> {
    const energies = new Map<Gap, string>();
    for (const stretch of hasRegisters ? inStretches(gaps) : []) {
      const around = await loadSurroundings(this.store, point, stretch);
      const series = memoized((channel: Channel) => seriesOf(around, channel));
      for (const gap of stretch) {
        const wh = missingWhIn(gap, series(gap.channel));
        if (wh !== undefined) energies.set(gap, kilo(wh).toFixed(3));
        await breathe();
      }
    }
    return gaps.map((gap) => ({ ...summaryOf(gap), energy: energies.get(gap) ?? null }));
  }
}
