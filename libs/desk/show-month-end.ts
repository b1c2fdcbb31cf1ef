import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { addDays, addMonths, dayAt, earliest, lastDayOf, type Month, monthOf } from '#calendar';
import { type Sql, Store } from '#event-store';
import { countDue, countHoldsThrough, type HoldCount, lastSettledPeriod, loadCompanies } from '#invoicing';
import { countMeteredPoints, lastMeteredMonth, unfinishedImports } from '#metering';
import { countOpenNotices } from '#notices';
import { addedUp, lastReadingAt, loadTallies, type Tally } from './tallies.projection';

export interface CompanyMonth extends Tally {
  readonly company: string;
  readonly name: string;
  /** Contracts that a run through the period would look at. Not all of them need have anything to issue. */
  readonly due: number;
}

export interface MonthEnd {
  readonly period: Month;
  /** Those that have issued something for the period, or have something due. */
  readonly companies: readonly CompanyMonth[];
  readonly all: Tally & { readonly due: number };
  /** Invoices of this period and of earlier ones. */
  readonly held: readonly HoldCount[];
  readonly openNotices: number;
  readonly readings: {
    readonly lastReceivedAt: string | null;
    /** Points that have any reading in the period, and in the month before. */
    readonly points: number;
    readonly pointsBefore: number;
    readonly unfinishedImports: readonly string[];
  };
}

/** Where a period's billing stands. By default it is the latest past month that has readings or has been settled. */
export class ShowMonthEnd extends Query<MonthEnd> {
  constructor(readonly period?: Month) {
    super();
  }
}

async function latestPeriodBefore(sql: Sql, month: Month): Promise<Month> {
  const known = [await lastSettledPeriod(sql, month), await lastMeteredMonth(sql, month)];
  return (
    known
      .filter((one) => one !== undefined)
      .sort()
      .at(-1) ?? addMonths(month, -1)
  );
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
        const due = await countDue(sql, company, lastDay);
        if (due > 0 || tallies.has(company))
          companies.push({ company, name, ...addedUp([tallies.get(company) ?? {}]), due });
      }
      return {
        period,
        companies,
        all: { ...addedUp(companies), due: companies.reduce((all, { due }) => all + due, 0) },
        held: await countHoldsThrough(sql, period),
        openNotices: await countOpenNotices(sql),
        readings: {
          lastReceivedAt: await lastReadingAt(sql),
          points: await countMeteredPoints(sql, period),
          pointsBefore: await countMeteredPoints(sql, addMonths(period, -1)),
          unfinishedImports: (await unfinishedImports(sql)).map(({ name }) => name),
        },
      };
    });
  }
}
