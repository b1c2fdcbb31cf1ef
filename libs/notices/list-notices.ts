import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics/paging';
import { quoted, Refusal } from '#basics/refusal';
import { Store } from '#event-store/store';
import type { NoticeRow } from './notices.projection';
import type { Notice } from './rules/notice';

export interface NoticeFilter extends PageRequest {
  readonly contract?: string;
  readonly kind?: string;
  /** Only those that nobody has acknowledged. */
  readonly open?: boolean;
}

export type ListedNotice = Notice & { readonly acknowledgedBy: string | null };

/** A page of notices, in the order raised. */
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
    if (!/^\d{0,15}$/.test(after)) throw new Refusal(`after: ${quoted(after)} is not the next of any page`);
    const wanted = Object.entries({
      contract: filter.contract,
      kind: filter.kind,
      acknowledged_by: filter.open ? '' : undefined,
    }).filter((entry): entry is [string, string] => entry[1] !== undefined);
    const conditions = wanted.map(([column]) => `AND ${column} = ?`).join(' ');
    const query = `SELECT * FROM notices WHERE revision > ? ${conditions} ORDER BY revision LIMIT ?`;
    const rows = await this.store.read((sql) =>
      sql.all<NoticeRow>(query, after ? Number(after) : -1, ...wanted.map(([, value]) => value), limit + 1),
    );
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
