import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { type Progress, ValidationError } from '#basics';
import { Store } from '#event-store';
import { accruedIn } from './accrued';
import { DocumentTally, type Report } from '../rules/report/report';
import { select, selectedPages, type Selection } from '../selection';

/** A month's report for one company, or for each. */
export class ShowReport extends Query<Report[]> {
  constructor(
    readonly selection: Selection,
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

  async execute({ selection: request, progress }: ShowReport): Promise<Report[]> {
    const { selection, month, companies } = await select(this.queries, request);
    if (selection.period && selection.issued)
      throw new ValidationError('inconsistent', 'a report is by period or by month of issue, not both', ['issued']);
    const reports: Report[] = [];
    let count = 0;
    for (const { id: company, name } of companies) {
      const tally = new DocumentTally();
      for await (const documents of selectedPages(this.queries, { ...selection, company })) {
        for (const document of documents) tally.add(document);
        count += documents.length;
        progress?.('documents summed', count);
      }
      const accrued = await accruedIn(this.store, company, month, progress);
      reports.push({ company, name, month, by: selection.period ? 'period' : 'issued', ...tally.sums, accrued });
    }
    return reports;
  }
}
