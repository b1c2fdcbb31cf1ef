import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { grouped, id, type Money, money, parse, present, type Progress, ValidationError, VERSION } from '#basics';
import { addMonths, dayAt } from '#calendar';
import { Store } from '#event-store';
import { type ExportedFile, fileOf } from '../rules/file';
import { Accrual } from '../rules/books/accrual';
import { Journal } from '../rules/books/journal';
import { sieHead } from '../rules/books/sie';
import { select, selectedPages, type Selection, selectionSchema } from '../selection';

/** The file is made in memory, at about 200 bytes a voucher. */
const MAX_VOUCHERS = 500_000;
const TOO_MANY = `a file holds at most ${grouped(MAX_VOUCHERS)} vouchers: make one per day (--per day)`;

export const booksRequestSchema = selectionSchema.extend({
  company: id,
  per: z.enum(['document', 'day']).default('document'),
  accrual: z
    .boolean()
    .optional()
    .describe("Accrues the period's revenue on its last day, and reverses that on the days of issue."),
});

export type BooksRequest = Selection & {
  readonly company: string;
  readonly per?: 'document' | 'day';
  readonly accrual?: boolean;
};

export interface Books {
  readonly file: ExportedFile;
  readonly documents: number;
  readonly vouchers: number;
  /** What the file moves on each account. Debit is positive. */
  readonly accounts: readonly { readonly account: string; readonly name: string; readonly amount: Money }[];
}

/** A company's month as SIE 4 vouchers, each dated the day of issue. */
export class ExportBooks extends Query<Books> {
  constructor(
    readonly request: BooksRequest,
    readonly progress?: Progress,
  ) {
    super();
  }
}

@QueryHandler(ExportBooks)
export class ExportBooksHandler implements IQueryHandler<ExportBooks> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ request, progress }: ExportBooks): Promise<Books> {
    const { per, accrual } = parse(booksRequestSchema, request);
    const { selection, month, companies } = await select(this.queries, request);
    const company = present(companies[0], 'the company');
    if (accrual && !selection.period)
      throw new ValidationError('missing', 'an accrual is of a period: name one', ['period']);
    const journal = accrual ? new Accrual(company, month) : new Journal(company, per);
    // A quarterly invoice bills the two months before its period too.
    const later = accrual ? [1, 2].map((count) => ({ ...selection, period: addMonths(month, count) })) : [];
    for await (const documents of selectedPages(this.queries, selection, ...later)) {
      journal.add(documents);
      if (journal.vouchers > MAX_VOUCHERS) throw new ValidationError('limit-exceeded', TOO_MANY, ['per']);
      progress?.('documents posted', journal.documents);
    }
    const head = sieHead({ company, version: VERSION, madeOn: dayAt(this.store.clock()), accounts: journal.accounts });
    const bytes = Buffer.concat([head, ...journal.written()]);
    return {
      file: fileOf(`${company.id}-${month}${accrual ? '-upplupet' : ''}.si`, 'application/octet-stream', bytes),
      documents: journal.documents,
      vouchers: journal.vouchers,
      accounts: journal.totals.map(({ account, name, amount }) => ({ account, name, amount: money(amount) })),
    };
  }
}
