import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { pageOf, type PageRequest } from '#basics';
import { Store } from '#event-store';
import { CHANNELS, CHECK_NAMES } from '#metering';
import { ListNotices } from '#notices';
import { loadSuspects } from '#rating';
import { stretchOf, stretchSchema } from './rules/curve';

const MAX_HOURS = 24;

const suspectMonthSchema = z.object({
  notice: z.string().describe('Acknowledging it takes the month off the list.'),
  point: z.string(),
  month: z.string(),
  check: z.string(),
  count: z.int().describe('How many hours fail the check now.'),
  hours: z
    .array(stretchSchema.extend({ channel: z.enum(CHANNELS), text: z.string() }))
    .describe(`The first ${MAX_HOURS} of them.`),
});
export type SuspectMonth = z.infer<typeof suspectMonthSchema>;

export const suspectPageSchema = pageOf(suspectMonthSchema);
type SuspectPage = z.infer<typeof suspectPageSchema>;

/** The months with an open notice of a suspect hour, newest first, each checked again. */
export class ListSuspects extends Query<SuspectPage> {
  constructor(readonly page: PageRequest) {
    super();
  }
}

@QueryHandler(ListSuspects)
export class ListSuspectsHandler implements IQueryHandler<ListSuspects> {
  constructor(
    private readonly store: Store,
    private readonly queries: QueryBus,
  ) {}

  async execute({ page }: ListSuspects): Promise<SuspectPage> {
    const filter = { ...page, kind: CHECK_NAMES, open: true, newestFirst: true };
    const { items, next } = await this.queries.execute(new ListNotices(filter));
    const months = items.flatMap(({ id, meteringPoint: point, period, kind }) =>
      point === null ? [] : { notice: id, point, month: period, check: kind },
    );
    const suspectsOf = await this.store.read((sql) => loadSuspects(sql, months, { allSpikes: true }));
    const checked = months.map((one) => {
      const own = suspectsOf(one).filter(({ point, check }) => point === one.point && check === one.check);
      const hours = own
        .slice(0, MAX_HOURS)
        .map(({ hour, channel, text }) => ({ ...stretchOf({ first: hour, end: hour + 1 }), channel, text }));
      return { ...one, count: own.length, hours };
    });
    return { items: checked, next };
  }
}
