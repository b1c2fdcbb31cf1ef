import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { parse, present, ValidationError } from '#basics';
import { Store } from '#event-store';
import { ShowDocument } from '#invoicing';
import { exportAll, type ExportOptions, exportOptionsSchema, type MadeDocument } from './exporter';

/** One document as a file. An e-invoice that would be invalid is refused, with all that it lacks. */
export class ExportDocument extends Query<MadeDocument> {
  constructor(
    readonly number: string,
    readonly options: ExportOptions,
  ) {
    super();
  }
}

@QueryHandler(ExportDocument)
export class ExportDocumentHandler implements IQueryHandler<ExportDocument> {
  constructor(
    private readonly queries: QueryBus,
    private readonly store: Store,
  ) {}

  async execute({ number, options }: ExportDocument): Promise<MadeDocument> {
    const checked = parse(exportOptionsSchema, options);
    const document = await this.queries.execute(new ShowDocument(number));
    const [exported] = await exportAll(this.store, [document], checked);
    const { file, lacks } = present(exported, number);
    if (!file) throw new ValidationError('missing', lacks).at(number);
    return { number, file, lacks };
  }
}
