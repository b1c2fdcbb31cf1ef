import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { MAX_PAGE, type Paged, paged, type PageRequest } from '#basics/paging';
import { quoted, Refusal } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import { readEvents } from '#event-store/read-events';
import { Store } from '#event-store/store';
import { showDocuments } from './documents';
import type { EntryRow } from './ledger.projection';
import type { Document } from './rules/document';
import { ledgerStream } from './rules/ledger-events';

export interface DocumentFilter extends PageRequest {
  readonly contract?: string;
  readonly customer?: string;
  readonly company?: string;
  readonly period?: Month;
  /** The month of issue, which the books go by. */
  readonly issued?: Month;
}

export interface DocumentPage extends Paged<Document> {
  /** Where to go on from later, also on the last page: what is issued after now comes after it. */
  readonly cursor: string;
}

/** Documents in the order issued. The cursor is a document's number, so it outlives a rebuild. */
export class ListDocuments extends Query<DocumentPage> {
  constructor(readonly filter: DocumentFilter = {}) {
    super();
  }
}

@QueryHandler(ListDocuments)
export class ListDocumentsHandler implements IQueryHandler<ListDocuments> {
  constructor(private readonly store: Store) {}

  execute({
    filter: { contract, customer, company, period, issued, after = '', limit = MAX_PAGE },
  }: ListDocuments): Promise<DocumentPage> {
    const filters = Object.entries({
      'contract = ?': contract,
      'contract IN (SELECT contract FROM contract_versions WHERE customer = ?)': customer,
      'customer = ?': customer,
      'stream = ?': company && ledgerStream(company),
      'period = ?': period,
      'issued = ?': issued,
    }).filter((filter): filter is [string, string] => filter[1] !== undefined);
    return this.store.read(async (sql) => {
      const [last]: Pick<EntryRow, 'sequence'>[] = after
        ? await sql.all<EntryRow>('SELECT * FROM ledger_entries WHERE number = ?', after)
        : [{ sequence: 0 }];
      if (!last) throw new Refusal(`after: there is no document ${quoted(after)}`);
      const conditions = ["sequence > ? AND number <> ''", ...filters.map(([condition]) => condition)].join(' AND ');
      const query = `SELECT * FROM ledger_entries WHERE ${conditions} ORDER BY sequence LIMIT ?`;
      const rows = await sql.all<EntryRow>(query, last.sequence, ...filters.map(([, value]) => value), limit + 1);
      const { items, next } = paged(rows, limit, ({ number }) => number);
      return {
        items: await showDocuments(sql, await readEvents(this.store.log, items)),
        next,
        cursor: items.at(-1)?.number ?? after,
      };
    });
  }
}
