import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { present } from '#basics';
import { Store } from '#event-store';
import type { Document } from '../rules/documents/document';
import { findDocumentEvent, showDocuments } from './documents';

export class ShowDocument extends Query<Document> {
  constructor(readonly number: string) {
    super();
  }
}

@QueryHandler(ShowDocument)
export class ShowDocumentHandler implements IQueryHandler<ShowDocument> {
  constructor(private readonly store: Store) {}

  execute({ number }: ShowDocument): Promise<Document> {
    return this.store.read(async (sql) => {
      const [document] = await showDocuments(sql, [await findDocumentEvent(sql, this.store.log, number)]);
      return present(document, number);
    });
  }
}
