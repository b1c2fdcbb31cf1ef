import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Store } from '#event-store/store';
import type { NoticeRow } from './notices.projection';
import type { Notice } from './rules/notice';

const MAX_PAGE = 1000;

export interface NoticeFilter {
  readonly contract?: string;
  readonly kind?: string;
  /** Only those that nobody has acknowledged. */
  readonly open?: boolean;
  /** The `next` of the page before. */
  readonly after?: number;
  readonly limit?: number;
}

export type ListedNotice = Notice & { readonly acknowledgedBy: string | null };

export interface NoticePage {
  readonly notices: ListedNotice[];
  /** Null on the last page. */
  readonly next: number | null;
}

/** A page of notices, in the order raised. */
export class ListNotices extends Query<NoticePage> {
  constructor(readonly filter: NoticeFilter = {}) {
    super();
  }
}

@QueryHandler(ListNotices)
export class ListNoticesHandler implements IQueryHandler<ListNotices> {
  constructor(private readonly store: Store) {}

  async execute({ filter }: ListNotices): Promise<NoticePage> {
    const limit = Math.min(filter.limit ?? MAX_PAGE, MAX_PAGE);
    const wanted = Object.entries({
      contract: filter.contract,
      kind: filter.kind,
      acknowledged_by: filter.open ? '' : undefined,
    }).filter((entry): entry is [string, string] => entry[1] !== undefined);
    const conditions = wanted.map(([column]) => `AND ${column} = ?`).join(' ');
    const query = `SELECT * FROM notices WHERE revision > ? ${conditions} ORDER BY revision LIMIT ?`;
    const rows = await this.store.read((sql) =>
      sql.all<NoticeRow>(query, filter.after ?? -1, ...wanted.map(([, value]) => value), limit + 1),
    );
    return {
      notices: rows
        .slice(0, limit)
        .map((row) => ({ ...(JSON.parse(row.notice) as Notice), acknowledgedBy: row.acknowledged_by || null })),
      next: rows.length > limit ? (rows[limit - 1]?.revision ?? null) : null,
    };
  }
}
