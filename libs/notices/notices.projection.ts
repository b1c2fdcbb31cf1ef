import type { Projection } from '#event-store/projection';
import type { Table } from '#event-store/sql/database';
import { NoticeAcknowledged, NoticeRaised, NOTICES_STREAM } from './rules/notice';

export interface NoticeRow {
  id: string;
  revision: number;
  kind: string;
  contract: string;
  notice: string;
  /** Empty while the notice is open. */
  acknowledged_by: string;
}

const NOTICES: Table<NoticeRow> = {
  name: 'notices',
  columns: { id: 'text', revision: 'integer', kind: 'text', contract: 'text', notice: 'text', acknowledged_by: 'text' },
  key: ['id'],
  indexes: [['revision'], ['contract'], ['acknowledged_by', 'kind']],
};

export const noticesProjection: Projection<void> = {
  tables: [NOTICES],
  async apply({ events, sql }) {
    const own = events.filter(({ stream }) => stream === NOTICES_STREAM);
    if (own.length === 0) return;
    const rows = NoticeRaised.among(own).map(({ event: { revision, recordedAt }, data }) => {
      const notice = JSON.stringify({ ...data, raisedAt: recordedAt });
      return { id: data.id, revision, kind: data.kind, contract: data.contract ?? '', notice, acknowledged_by: '' };
    });
    await sql.insert(NOTICES, rows);
    for (const { event, data } of NoticeAcknowledged.among(own)) {
      await sql.run('UPDATE notices SET acknowledged_by = ? WHERE id = ?', event.actor, data.id);
    }
  },
};
