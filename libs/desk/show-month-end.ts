import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { addDays, addMonths, dayAt, earliest, lastDayOf, latest, type Month, monthOf } from '#calendar';
import { type Sql, Store } from '#event-store';
import { countDue, countHoldsThrough, holdCountSchema, lastSettledPeriod, loadCompanies } from '#invoicing';
import { countMeteredPoints, lastMeteredMonth, unfinishedImports } from '#metering';
import { countOpenNotices } from '#notices';
import { addedUp, lastReadingAt, loadTallies, tallySchema } from './projections/tallies.projection';

const progressSchema = tallySchema.extend({
  due: z.int().describe('Contracts that a run through the period would look at. Some may have nothing to issue.'),
});

export const monthEndSchema = z.object({
  period: z.string(),
  companies: z
    .array(progressSchema.extend({ company: z.string(), name: z.string() }))
    .describe('Those that have issued something for the period, or have something due.'),
  all: progressSchema,
  held: z.array(holdCountSchema).describe('Invoices of this period and of earlier ones.'),
  openNotices: z.int(),
  readings: z.object({
    lastReceivedAt: z.string().nullable(),
    points: z.int().describe('Points that have any value in the period.'),
    pointsBefore: z.int().describe('The same for the month before.'),
    unfinishedImports: z.array(z.string()),
  }),
});
export type MonthEnd = z.infer<typeof monthEndSchema>;
export type CompanyMonth = MonthEnd['companies'][number];

/** Where a period's billing stands. By default it is the latest past month that has readings or has been settled. */
export class ShowMonthEnd extends Query<MonthEnd> {
  constructor(
    readonly period?: Month,
    /** Leaves out other grid companies. The readings are counted for the whole store anyway. */
    readonly company?: string,
  ) {
    super();
  }
}

async function latestPeriodBefore(sql: Sql, month: Month): Promise<Month> {
  const settled = await lastSettledPeriod(sql, month);
  return latest(settled ?? '', await lastMeteredMonth(sql, month)) || addMonths(month, -1);
}

@QueryHandler(ShowMonthEnd)
export class ShowMonthEndHandler implements IQueryHandler<ShowMonthEnd> {
  constructor(private readonly store: Store) {}

  execute(query: ShowMonthEnd): Promise<MonthEnd> {
    const today = dayAt(this.store.clock());
    return this.store.read(async (sql) => {
      const period = query.period ?? (await latestPeriodBefore(sql, monthOf(today)));
      const lastDay = earliest(lastDayOf(period), addDays(today, -1));
      const tallies = await loadTallies(sql, period);
      const companies: CompanyMonth[] = [];
      for (const { id: company, name } of (await loadCompanies(sql)).all) {
        if (company !== (query.company ?? company)) continue;
        const due = await countDue(sql, company, lastDay);
        if (due > 0 || tallies.has(company))
          companies.push({ company, name, ...addedUp([tallies.get(company) ?? {}]), due });
      }
      return {
        period,
        companies,
        all: { ...addedUp(companies), due: companies.reduce((all, { due }) => all + due, 0) },
        held: await countHoldsThrough(sql, period, today, query.company),
        openNotices: await countOpenNotices(sql, query.company),
        readings: {
          lastReceivedAt: await lastReadingAt(sql),
          points: await countMeteredPoints(sql, period),
          pointsBefore: await countMeteredPoints(sql, addMonths(period, -1)),
          unfinishedImports: (query.company === undefined ? await unfinishedImports(sql) : []).map(({ name }) => name),
        },
      };
    });
  }
}
