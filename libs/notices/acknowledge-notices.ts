import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, NotFound, quoted, ValidationError } from '#basics';
import { appendInParts, chain, headOf, retryOnConflict, Store } from '#event-store';
import { raisedAmong } from './projections/notices.projection';
import { NoticeAcknowledged, NOTICES_STREAM } from './rules/notice';

const MAX_IDS = 10_000;

export const acknowledgedSchema = z.object({ acknowledged: z.int().describe('How many of the notices were open.') });
export type Acknowledged = z.infer<typeof acknowledgedSchema>;

/** Records that someone has seen these notices, which are then no longer open. */
export class AcknowledgeNotices extends Command<Acknowledged> {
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

  async execute({ ids, caller }: AcknowledgeNotices): Promise<Acknowledged> {
    if (ids.length > MAX_IDS)
      throw new ValidationError('limit-exceeded', `at most ${MAX_IDS} notices can be acknowledged at a time`, ['ids']);
    const { store } = this;
    // The first count stands, since a later attempt finds some of them acknowledged by this very command.
    let open: number | undefined;
    return retryOnConflict(async () => {
      const head = await headOf(store.log, NOTICES_STREAM);
      const rows = await store.read((sql) => raisedAmong(sql, ids, caller.company));
      const known = new Set(rows.map(({ id }) => id));
      const unknown = ids.filter((id) => !known.has(id));
      if (unknown.length > 0)
        throw new NotFound(
          unknown.map((id) => `there is no notice ${quoted(id)}`),
          ['ids'],
        );
      const drafts = rows.filter((row) => !row.acknowledged_by).map(({ id }) => NoticeAcknowledged.draft({ id }));
      open ??= drafts.length;
      await appendInParts(store.log, [chain(head, drafts, store.stamp(caller))]);
      return { acknowledged: open };
    });
  }
}
