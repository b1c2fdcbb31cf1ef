import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { groupBy, MAX_PAGE, type Paged, paged, type PageRequest, unique } from '#basics';
import { instantText, type Month } from '#calendar';
import { type EventLog, type Sql, Store } from '#event-store';
import { loadInstallations } from './projections/master-data.projection';
import { loadRawMonths, rawMeters, type RawMonth } from './projections/raw-months.projection';
import { meterMonthOf } from './rules/events';
import { endOf } from './rules/master-data/versions';
import { deliveriesIn } from './rules/values/deliveries';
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

/** A stream is read only if its meter has installations, and none of them covers all of it. */
export async function loadUnplaced(
  sql: Sql,
  log: EventLog,
  rows: readonly RawMonth[],
): Promise<(Unplaced & { meter: string; month: Month })[]> {
  const all = await loadInstallations(sql, 'meter', unique(rows.map(({ meter }) => meter)));
  const byMeter = groupBy(
    all.filter(({ cancelled }) => !cancelled),
    ({ meter }) => meter,
  );
  const found = [];
  for (const { stream, meter, revision, from_ms: fromMs, until_ms: untilMs, count } of rows) {
    const installations = byMeter.get(meter);
    if (installations?.some((one) => one.fromMs <= fromMs && untilMs <= endOf(one))) continue;
    const unplaced = installations
      ? unplacedAmong(deliveriesIn(await log.read(stream, 0, revision)), installations)
      : { fromMs, untilMs, count };
    if (unplaced) found.push({ ...unplaced, ...meterMonthOf(stream) });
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
        const months = await loadUnplaced(sql, this.store.log, await loadRawMonths(sql, 'meter', meters));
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
