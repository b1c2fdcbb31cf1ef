import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { fieldProblem, MAX_PAGE, type Paged, paged, type PageRequest, quoted, ValidationError } from '#basics';
import { Store } from '#event-store';
import { findNotices, type NoticeCriteria } from './projections/notices.projection';
import { type Notice, noticeSchema } from './rules/notice';

export interface NoticeFilter extends NoticeCriteria, PageRequest {}

export const listedNoticeSchema = noticeSchema.extend({
  acknowledgedBy: z.string().nullable().describe('Null while it is open'),
});
export type ListedNotice = z.infer<typeof listedNoticeSchema>;

/** A page of notices, in the order raised unless the newest are to come first. */
export class ListNotices extends Query<Paged<ListedNotice>> {
  constructor(readonly filter: NoticeFilter = {}) {
    super();
  }
}

@QueryHandler(ListNotices)
export class ListNoticesHandler implements IQueryHandler<ListNotices> {
  constructor(private readonly store: Store) {}

  async execute({ filter }: ListNotices): Promise<Paged<ListedNotice>> {
    const { after = '', limit = MAX_PAGE } = filter;
    if (!/^\d{0,15}$/.test(after))
      throw new ValidationError([fieldProblem('invalid', ['after'], `${quoted(after)} is not the next of any page`)]);
    const rows = await this.store.read((sql) => findNotices(sql, filter, after ? Number(after) : undefined, limit + 1));
    const { items, next } = paged(rows, limit, ({ revision }) => String(revision));
    return {
      items: items.map((row) => ({
        ...(JSON.parse(row.notice) as Notice),
        acknowledgedBy: row.acknowledged_by || null,
      })),
      next,
    };
  }
}
