import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, paged, pageOf, type PageRequest, quoted, ValidationError } from '#basics';
import { readEvents, Store } from '#event-store';
import { type DocumentCriteria, entriesOfNumbers, findDocumentEntries } from '../projections/ledger-entries';
import { documentSchema } from '../rules/documents/document';
import { showDocuments } from './documents';

export interface DocumentFilter extends DocumentCriteria, PageRequest {}

export const documentPageSchema = pageOf(documentSchema).extend({
  cursor: z.string().describe('Given as `after`, now or later, it brings all that was issued after this page.'),
});
export type DocumentPage = z.infer<typeof documentPageSchema>;

/** Documents in the order issued. The cursor is a document's number, so it outlives a rebuild. */
export class ListDocuments extends Query<DocumentPage> {
  constructor(readonly filter: DocumentFilter = {}) {
    super();
  }
}

@QueryHandler(ListDocuments)
export class ListDocumentsHandler implements IQueryHandler<ListDocuments> {
  constructor(private readonly store: Store) {}

  execute({ filter: { after = '', limit = MAX_PAGE, ...criteria } }: ListDocuments): Promise<DocumentPage> {
    return this.store.read(async (sql) => {
      const [last] = await entriesOfNumbers(sql, [after]);
      if (after && !last)
        throw new ValidationError('not-found', `after: there is no document ${quoted(after)}`, ['after']);
      const rows = await findDocumentEntries(sql, criteria, last?.sequence ?? 0, limit + 1);
      const { items, next } = paged(rows, limit, ({ number }) => number);
      return {
        items: await showDocuments(sql, await readEvents(this.store.log, items)),
        next,
        cursor: items.at(-1)?.number ?? after,
      };
    });
  }
}
