import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { MAX_PAGE, NotFound, paged, pageOf, type PageRequest, quoted, ValidationError } from '#basics';
import { type LoggedEvent, readEvents, type Sql, Store } from '#event-store';
import { loadPinnedCustomers } from '../documents/documents';
import { findStatements, type StatementCriteria, statementsNumbered } from '../projections/statement-tables';
import { type Statement, statementFrom, statementSchema } from '../rules/documents/statement';
import { StatementIssued } from '../rules/ledger/ledger-events';

/** `StatementIssued` events as the public statements, each with its customer's details as they were when it was issued. */
export async function showStatements(sql: Sql, events: readonly LoggedEvent[]): Promise<Statement[]> {
  const stored = events.map((event) => StatementIssued.read(event));
  const customerOf = await loadPinnedCustomers(sql, stored);
  return stored.map((statement) => statementFrom(statement, customerOf(statement)));
}

export interface StatementFilter extends StatementCriteria, PageRequest {}

export const statementPageSchema = pageOf(statementSchema).extend({
  cursor: z.string().describe('Given as `after`, now or later, it brings all that was issued after this page.'),
});
type StatementPage = z.infer<typeof statementPageSchema>;

/** Statements in the order issued. */
export class ListStatements extends Query<StatementPage> {
  constructor(readonly filter: StatementFilter = {}) {
    super();
  }
}

@QueryHandler(ListStatements)
export class ListStatementsHandler implements IQueryHandler<ListStatements> {
  constructor(private readonly store: Store) {}

  execute({ filter: { after = '', limit = MAX_PAGE, ...criteria } }: ListStatements): Promise<StatementPage> {
    return this.store.read(async (sql) => {
      const [last] = await statementsNumbered(sql, [after]);
      if (after && !last)
        throw new ValidationError('not-found', `after: there is no statement ${quoted(after)}`, ['after']);
      const rows = await findStatements(sql, criteria, last?.sequence, limit + 1);
      const { items, next } = paged(rows, limit, ({ number }) => number);
      return {
        items: await showStatements(sql, await readEvents(this.store.log, items)),
        next,
        cursor: items.at(-1)?.number ?? after,
      };
    });
  }
}

export class ShowStatement extends Query<Statement> {
  constructor(readonly number: string) {
    super();
  }
}

@QueryHandler(ShowStatement)
export class ShowStatementHandler implements IQueryHandler<ShowStatement> {
  constructor(private readonly store: Store) {}

  execute({ number }: ShowStatement): Promise<Statement> {
    return this.store.read(async (sql) => {
      const [statement] = await showStatements(
        sql,
        await readEvents(this.store.log, await statementsNumbered(sql, [number])),
      );
      if (!statement) throw new NotFound(`there is no statement ${quoted(number)}`);
      return statement;
    });
  }
}
