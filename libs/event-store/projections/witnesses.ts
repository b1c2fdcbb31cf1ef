/** How a projection tells which events its rows were made from, so that an audit can look for them in the log. */
import type { EventPlace, EventReference } from '../rules/event';
import type { Sql } from '../sql/database';
import { noRowsIfNew } from '../sql/queries';
import type { Table } from '../sql/table';

const PAGE = 2000;

/** An event that a read model or a cursor refers to. Not every table keeps the hash. */
export type Witnessed = EventPlace & { readonly hash?: string };

/** Gives such events a page at a time, and none if its table has not been created yet. */
export type Witness = (sql: Sql) => AsyncIterable<Witnessed[]>;

/** For a table whose key starts with `stream`, and in which each row names an event. */
export function eventOfEachRow(table: Table<string, { stream: 'text'; revision: 'integer'; hash: 'text' }>): Witness {
  return async function* (sql) {
    let ordered = sql.from(table).select(['stream', 'revision', 'hash']).limit(PAGE);
    for (const column of table.key) ordered = ordered.orderBy(column as keyof EventReference);
    for (let after: EventPlace | undefined = { stream: '', revision: 0 }; after;) {
      const { stream, revision }: EventPlace = after;
      const page: EventReference[] = await ordered
        .where('stream', '>=', stream)
        .where((eb) => eb(eb.refTuple('stream', 'revision'), '>', eb.tuple(stream, revision)))
        .execute()
        .catch(noRowsIfNew);
      yield page;
      after = page[PAGE - 1];
    }
  };
}

/** For a table that follows one stream, and so has no column for its name. It need not keep the hash. */
export function lastEventOf(stream: string, table: Table<string, { revision: 'integer' }>): Witness {
  return async function* (sql) {
    const last = await sql
      .from(table)
      .selectAll()
      .$castTo<Omit<Witnessed, 'stream'>>()
      .orderBy('revision', 'desc')
      .limit(1)
      .execute()
      .catch(noRowsIfNew);
    yield last.map(({ revision, hash }) => ({ stream, revision, hash }));
  };
}
