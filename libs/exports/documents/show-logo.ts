import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Store } from '#event-store';
import { readLogo } from '#parties';
import { type ExportedFile, fileOf } from '../rules/file';

/** The image behind the id that a document gives for its grid company's logo. */
export class ShowLogo extends Query<ExportedFile> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(ShowLogo)
export class ShowLogoHandler implements IQueryHandler<ShowLogo> {
  constructor(private readonly store: Store) {}

  async execute({ id }: ShowLogo): Promise<ExportedFile> {
    return fileOf(`${id}.png`, 'image/png', await readLogo(this.store.log, id));
  }
}
