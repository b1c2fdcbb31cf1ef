import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { type Paged, parse } from '#basics';
import { Store } from '#event-store';
import { ListDocuments } from '#invoicing';
import { exportAll, type ExportedDocument, type ExportOptions, exportOptionsSchema } from './exporter';
import { select, type Selection } from '../selection';

/** A page's files are all in memory at once, and a PDF takes a while to make. */
const PAGE_SIZES = { ubl: 200, pdf: 25, auto: 25 } as const;

export type ExportRequest = Selection & ExportOptions & { readonly after?: string };

/** A month's documents as files, a page at a time. */
export class ExportDocuments extends Query<Paged<ExportedDocument>> {
  constructor(readonly request: ExportRequest) {
    super();
  }
}

@QueryHandler(ExportDocuments)
export class ExportDocumentsHandler implements IQueryHandler<ExportDocuments> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ request }: ExportDocuments): Promise<Paged<ExportedDocument>> {
    const options = parse(exportOptionsSchema, request);
    const { selection } = await select(this.queries, request);
    const limit = PAGE_SIZES[options.format];
    const page = await this.queries.execute(new ListDocuments({ ...selection, after: request.after, limit }));
    return { items: await exportAll(this.store, page.items, options), next: page.next };
  }
}
