import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { groupBy, MAX_PAGE, type Paged, paged, type PageRequest, unique } from '#basics';
import { instantText, type Month } from '#calendar';
import { type EventLog, type Sql, Store } from '#event-store';
import { loadInstallations } from './projections/master-data.projection';
import { readWithLive } from './projections/read-readings';
import { rawMeters, streamsOf } from './projections/streams.projection';
import { meterMonthOf } from './rules/events';
import { endOf } from './rules/master-data/versions';
import { deliveriesIn } from './rules/values/deliveries';
import { timeOfMonth } from './rules/values/sources';
import { joined, type Unplaced, unplacedAmong } from './rules/values/unplaced';

export const unknownMeterSchema = z.object({
  meter: z.string(),
  from: z.string().describe('The start of the first reading that no installation covers.'),
  until: z.string().describe('The end of the last.'),
  readings: z.int().describe('How many values and registers those are. One that was sent twice is counted twice.'),
});
export type UnknownMeter = z.infer<typeof unknownMeterSchema>;

/** The meters that have sent raw readings from a time at which they stood nowhere, by id. */
export class ListUnknownMeters extends Query<Paged<UnknownMeter>> {
  constructor(readonly page: PageRequest = {}) {
    super();
  }
}

/** What no installation covers of these raw streams. One is read only if no installation covers its whole month. */
export async function loadUnplaced(
  sql: Sql,
  log: EventLog,
  streams: readonly string[],
): Promise<(Unplaced & { meter: string; month: Month })[]> {
  const all = await loadInstallations(sql, 'meter', unique(streams.map((stream) => meterMonthOf(stream).meter)));
  const byMeter = groupBy(
    all.filter(({ cancelled }) => !cancelled),
    ({ meter }) => meter,
  );
  const found = [];
  for (const stream of streams) {
    const { meter, month } = meterMonthOf(stream);
    const [installations, { fromMs, untilMs }] = [byMeter.get(meter) ?? [], timeOfMonth(month)];
    if (installations.some((one) => one.fromMs <= fromMs && untilMs <= endOf(one))) continue;
    const unplaced = unplacedAmong(deliveriesIn(await readWithLive(log, stream)), installations);
    if (unplaced) found.push({ ...unplaced, meter, month });
  }
  return found;
}

@QueryHandler(ListUnknownMeters)
export class ListUnknownMetersHandler implements IQueryHandler<ListUnknownMeters> {
  constructor(private readonly store: Store) {}

  execute({ page: { after = '', limit = MAX_PAGE } }: ListUnknownMeters): Promise<Paged<UnknownMeter>> {
    return this.store.read(async (sql) => {
      const found: UnknownMeter[] = [];
      let meters = await rawMeters(sql, after, MAX_PAGE);
      while (meters.length > 0 && found.length <= limit) {
        const months = await loadUnplaced(sql, this.store.log, await streamsOf(sql, 'meter', meters));
        const byMeter = groupBy(months, ({ meter }) => meter);
        for (const meter of meters) {
          const all = joined(byMeter.get(meter) ?? []);
          if (all)
            found.push({ meter, from: instantText(all.fromMs), until: instantText(all.untilMs), readings: all.count });
        }
        meters = await rawMeters(sql, meters.at(-1) ?? '', MAX_PAGE);
      }
      return paged(found, limit, ({ meter }) => meter);
    });
  }
}
