import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, NotFound, quoted, ValidationError } from '#basics';
import { chain, headOf, retryOnConflict, Store } from '#event-store';
import { raisedAmong } from './notices.projection';
import { NoticeAcknowledged, NOTICES_STREAM } from './rules/notice';

const MAX_IDS = 10_000;

/** Records that someone has seen these notices, which are then no longer open. Says how many of them were. */
export class AcknowledgeNotices extends Command<{ acknowledged: number }> {
  constructor(
    readonly ids: readonly string[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(AcknowledgeNotices)
export class AcknowledgeNoticesHandler implements ICommandHandler<AcknowledgeNotices> {
  constructor(private readonly store: Store) {}

  async execute({ ids, caller }: AcknowledgeNotices): Promise<{ acknowledged: number }> {
    if (ids.length > MAX_IDS)
      throw new ValidationError('TODO', `at most ${MAX_IDS} notices can be acknowledged at a time`);
    const { store } = this;
    return retryOnConflict(async () => {
      const head = await headOf(store.log, NOTICES_STREAM);
      const rows = await store.read((sql) => raisedAmong(sql, ids));
      const known = new Set(rows.map(({ id }) => id));
      const unknown = ids.filter((id) => !known.has(id));
      if (unknown.length > 0) throw new NotFound(unknown.map((id) => `there is no notice ${quoted(id)}`));
      const drafts = rows.filter((row) => !row.acknowledged_by).map(({ id }) => NoticeAcknowledged.draft({ id }));
      await store.log.append(chain(head, drafts, store.stamp(caller)));
      return { acknowledged: drafts.length };
    });
  }
}
