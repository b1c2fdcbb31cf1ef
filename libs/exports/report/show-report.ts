import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, parse, type Progress, ValidationError } from '#basics';
import { monthsBetween, year } from '#calendar';
import { readEvents, Store } from '#event-store';
import { findStandEntries, readLedgerEvent } from '#invoicing';
import { DocumentTally, type Report, StandTally } from '../rules/report/report';
import { select, selectedPages, type Selection, selectionSchema } from '../selection';
import { accruedIn } from './accrued';

export const reportRequestSchema = selectionSchema.extend({
  year: year.optional().describe('All the periods of this year.'),
});
export type ReportRequest = z.input<typeof reportRequestSchema>;

/** A month's or a year's report for one company, or for each. */
export class ShowReport extends Query<Report[]> {
  constructor(
    readonly request: ReportRequest,
    readonly progress?: Progress,
  ) {
    super();
  }
}

@QueryHandler(ShowReport)
export class ShowReportHandler implements IQueryHandler<ShowReport> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ request, progress }: ShowReport): Promise<Report[]> {
    const { year: whole, ...asked } = parse(reportRequestSchema, request);
    if ([whole, asked.period, asked.issued].filter(Boolean).length > 1)
      throw new ValidationError(
        'inconsistent',
        'a report is by period or by month of issue, not both, or else for a year',
        ['issued'],
      );
    const { selection, month, companies } = await select(
      this.queries,
      whole ? { ...asked, period: `${whole}-12` } : asked,
    );
    const months = whole ? monthsBetween(`${whole}-01`, month).map((period) => ({ period })) : [selection];
    const reports: Report[] = [];
    let count = 0;
    for (const { id: company, name } of companies) {
      const [tally, selections] = [new DocumentTally(), months.map((one) => ({ ...one, company }))];
      for await (const documents of selectedPages(this.queries, ...selections)) {
        for (const document of documents) tally.add(document);
        count += documents.length;
        progress?.('documents summed', count);
      }
      const [stands, accrued] = [
        await this.standsIn(selections),
        await accruedIn(this.store, company, month, progress),
      ];
      const by = selection.period ? 'period' : 'issued';
      reports.push({ company, name, month: String(whole ?? month), by, ...tally.sums, stands, accrued });
    }
    return reports;
  }

  private async standsIn(selections: readonly Selection[]): Promise<Report['stands']> {
    const tally = new StandTally();
    for (const selection of selections) {
      for (let after: number | undefined = 0; after !== undefined;) {
        const from: number = after;
        const entries = await this.store.read((sql) => findStandEntries(sql, selection, from, MAX_PAGE));
        for (const event of await readEvents(this.store.log, entries)) tally.add(readLedgerEvent(event));
        after = entries[MAX_PAGE - 1]?.sequence;
      }
    }
    return tally.sums;
  }
}
