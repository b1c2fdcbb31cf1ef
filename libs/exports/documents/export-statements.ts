import { setImmediate } from 'node:timers/promises';
import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import type { Paged } from '#basics';
import { readEvents, Store } from '#event-store';
import {
  entriesOfNumbers,
  ListStatements,
  showDocuments,
  ShowStatement,
  type Statement,
  type StatementFilter,
} from '#invoicing';
import { logoOf, type MadeDocument, pdfFile } from './exporter';

const PAGE_SIZE = 25;

async function exportStatement(store: Store, statement: Statement): Promise<MadeDocument> {
  await setImmediate(); // A month of statements must leave a service time for its other work.
  const { statementPdfOf } = await import('../pdf/statement-pdf.js');
  const documents = await store.read(async (sql) => {
    const entries = (await entriesOfNumbers(sql, statement.documents)).sort((a, b) => a.sequence - b.sequence);
    return showDocuments(sql, await readEvents(store.log, entries));
  });
  const pdf = await statementPdfOf(statement, documents, await logoOf(store, statement.seller));
  return { number: statement.number, ...pdfFile(statement.number, pdf) };
}

/** One statement as PDF. */
export class ExportStatement extends Query<MadeDocument> {
  constructor(readonly number: string) {
    super();
  }
}

@QueryHandler(ExportStatement)
export class ExportStatementHandler implements IQueryHandler<ExportStatement> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ number }: ExportStatement): Promise<MadeDocument> {
    return exportStatement(this.store, await this.queries.execute(new ShowStatement(number)));
  }
}

/** Many statements as PDF, a page at a time. */
export class ExportStatements extends Query<Paged<MadeDocument>> {
  constructor(readonly filter: Omit<StatementFilter, 'limit'>) {
    super();
  }
}

@QueryHandler(ExportStatements)
export class ExportStatementsHandler implements IQueryHandler<ExportStatements> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ filter }: ExportStatements): Promise<Paged<MadeDocument>> {
    const page = await this.queries.execute(new ListStatements({ ...filter, limit: PAGE_SIZE }));
    const items: MadeDocument[] = [];
    for (const statement of page.items) items.push(await exportStatement(this.store, statement));
    return { items, next: page.next };
  }
}
