import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, paged, pageOf, type PageRequest, quoted, unique, ValidationError } from '#basics';
import { readEvents, type Sql, Store } from '#event-store';
import { type DocumentCriteria, entriesOfNumbers, findDocumentEntries } from '../projections/ledger-entries';
import { loadStates } from '../projections/ledger.projection';
import { type Document, documentSchema, sideOf } from '../rules/documents/document';
import { periodState } from '../rules/ledger/ledger-state';
import { showDocuments } from './documents';

export interface DocumentFilter extends DocumentCriteria, PageRequest {
  readonly markCredited?: boolean;
}

export const documentPageSchema = pageOf(documentSchema).extend({
  cursor: z.string().describe('Given as `after`, now or later, it brings all that was issued after this page.'),
  credited: z.array(z.string()).optional().describe("With `markCredited`: the page's invoices that no longer stand."),
});
export type DocumentPage = z.infer<typeof documentPageSchema>;

/** Documents in the order issued. The cursor is a document's number, so it outlives a rebuild. */
export class ListDocuments extends Query<DocumentPage> {
  constructor(readonly filter: DocumentFilter = {}) {
    super();
  }
}

async function creditedAmong(sql: Sql, documents: readonly Document[]): Promise<string[]> {
  const invoices = documents.filter(({ kind }) => kind === 'invoice');
  const [first = ''] = invoices.map(({ period }) => period).sort();
  const ledgerOf = await loadStates(sql, unique(invoices.map(({ contract }) => contract)), first);
  const stands = (invoice: Document): boolean =>
    periodState(ledgerOf(invoice.contract), invoice.period).standing[sideOf(invoice)]?.number === invoice.number;
  return invoices.flatMap((invoice) => (stands(invoice) ? [] : invoice.number));
}

@QueryHandler(ListDocuments)
export class ListDocumentsHandler implements IQueryHandler<ListDocuments> {
  constructor(private readonly store: Store) {}

  execute({
    filter: { after = '', limit = MAX_PAGE, markCredited, ...criteria },
  }: ListDocuments): Promise<DocumentPage> {
    return this.store.read(async (sql) => {
      const [last] = await entriesOfNumbers(sql, [after]);
      if (after && !last)
        throw new ValidationError('not-found', `after: there is no document ${quoted(after)}`, ['after']);
      const rows = await findDocumentEntries(sql, criteria, last?.sequence ?? 0, limit + 1);
      const { items, next } = paged(rows, limit, ({ number }) => number);
      const documents = await showDocuments(sql, await readEvents(this.store.log, items));
      return {
        items: documents,
        next,
        cursor: items.at(-1)?.number ?? after,
        credited: markCredited ? await creditedAmong(sql, documents) : undefined,
      };
    });
  }
}
