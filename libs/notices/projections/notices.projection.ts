import { contractIdsOfCompany, pointsOfCompany } from '#contracts/projections';
import { countRows, defineTable, lastEventOf, type Projection, type RowOf, type Select, type Sql } from '#event-store';
import { NoticeAcknowledged, NoticeRaised, NOTICES_STREAM } from '../rules/notice';

/** `acknowledged_by` is empty while a notice is open. */
const NOTICES = defineTable({
  name: 'notices',
  columns: {
    id: 'text',
    revision: 'integer',
    kind: 'text',
    contract: 'text',
    point: 'text',
    notice: 'text',
    acknowledged_by: 'text',
  },
  key: ['id'],
  indexes: [['revision'], ['contract'], ['acknowledged_by', 'kind']],
});

type NoticeRow = RowOf<typeof NOTICES>;

export interface NoticeCriteria {
  readonly contract?: string;
  /** Only those about its contracts and their points. */
  readonly company?: string;
  /** One kind, or any of several. */
  readonly kind?: string | readonly string[];
  /** Only those that nobody has acknowledged. */
  readonly open?: boolean;
  readonly newestFirst?: boolean;
}

function noticesOf(sql: Sql, company: string | undefined): Select<typeof NOTICES> {
  const all = sql.from(NOTICES);
  if (company === undefined) return all;
  return all.where((eb) =>
    eb('contract', 'in', contractIdsOfCompany(sql, company)).or(
      eb('contract', '=', '').and('point', 'in', pointsOfCompany(sql, company)),
    ),
  );
}

/** The next page of the notices that meet all of the criteria, after a revision of their stream. */
export function findNotices(
  sql: Sql,
  { contract, company, kind, open, newestFirst }: NoticeCriteria,
  after: number | undefined,
  limit: number,
): Promise<NoticeRow[]> {
  let query = noticesOf(sql, company).where((eb) => eb.and({ contract, acknowledged_by: open ? '' : undefined }));
  if (kind !== undefined) query = query.where('kind', 'in', [kind].flat());
  if (after !== undefined) query = query.where('revision', newestFirst ? '<' : '>', after);
  return query
    .selectAll()
    .orderBy('revision', newestFirst ? 'desc' : 'asc')
    .limit(limit)
    .execute();
}

/** Those of these notices that have been raised, each with who has acknowledged it. */
export function raisedAmong(
  sql: Sql,
  ids: readonly string[],
  company?: string,
): Promise<Pick<NoticeRow, 'id' | 'acknowledged_by'>[]> {
  return noticesOf(sql, company).select(['id', 'acknowledged_by']).where('id', 'in', ids).execute();
}

export function countOpenNotices(sql: Sql, company?: string): Promise<number> {
  return countRows(noticesOf(sql, company).where('acknowledged_by', '=', ''));
}

export const noticesProjection: Projection<void> = {
  name: 'notices',
  tables: [NOTICES],
  version: 2,
  witnesses: [lastEventOf(NOTICES_STREAM, NOTICES)],
  takes: ({ stream }) => stream === NOTICES_STREAM,
  async apply({ events, sql }) {
    const rows = NoticeRaised.among(events).map(({ event: { revision, recordedAt }, data }) => {
      const notice = JSON.stringify({ ...data, raisedAt: recordedAt });
      const about = { contract: data.contract ?? '', point: data.meteringPoint ?? '' };
      return { id: data.id, revision, kind: data.kind, ...about, notice, acknowledged_by: '' };
    });
    await sql.insert(NOTICES, rows);
    for (const { event, data } of NoticeAcknowledged.among(events)) {
      await sql.update(NOTICES).set({ acknowledged_by: event.actor }).where('id', '=', data.id).execute();
    }
  },
};
