import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, chunks, indexBy } from '#basics';
import { appendInParts, chain, headOf, retryOnConflict, Store } from '#event-store';
import { raisedAmong } from './projections/notices.projection';
import { type Finding, NoticeRaised, NOTICES_STREAM, raised } from './rules/notice';

const NOTICES_AT_A_TIME = 500;

/** Raises those of the findings that are not notices already, and says how many that was. */
export class RaiseNotices extends Command<number> {
  constructor(
    readonly findings: readonly Finding[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(RaiseNotices)
export class RaiseNoticesHandler implements ICommandHandler<RaiseNotices> {
  constructor(private readonly store: Store) {}

  async execute({ findings, caller }: RaiseNotices): Promise<number> {
    const { store } = this;
    let count = 0;
    for (const notices of chunks([...indexBy(findings.map(raised), ({ id }) => id).values()], NOTICES_AT_A_TIME)) {
      count += await retryOnConflict(async () => {
        // The head is read first, so a notice that someone raises after the read makes this append conflict.
        const head = await headOf(store.log, NOTICES_STREAM);
        const ids = notices.map(({ id }) => id);
        const rows = await store.read((sql) => raisedAmong(sql, ids));
        const known = new Set(rows.map(({ id }) => id));
        const drafts = notices.filter(({ id }) => !known.has(id)).map((notice) => NoticeRaised.draft(notice));
        await appendInParts(store.log, [chain(head, drafts, store.stamp(caller))]);
        return drafts.length;
      });
    }
    return count;
  }
}
