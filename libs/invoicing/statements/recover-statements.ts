import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, groupBy, present, unique, ValidationError } from '#basics';
import { Store } from '#event-store';
import { loadCustomers } from '#parties';
import type { Recovered } from '../documents/recover-documents';
import { writeLedgers } from '../ledger/write-ledgers';
import { lastStatementOf } from '../projections/statement-tables';
import type { Statement } from '../rules/documents/statement';
import { ledgerStream } from '../rules/ledger/ledger-events';
import { partsOfNumber } from '../rules/ledger/numbers';

/** Puts statements that a restore has lost back in the ledger, in the order given, once their documents are there. */
export class RecoverStatements extends Command<Recovered> {
  constructor(
    readonly statements: readonly Statement[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(RecoverStatements)
export class RecoverStatementsHandler implements ICommandHandler<RecoverStatements> {
  constructor(private readonly store: Store) {}

  execute({ statements, caller }: RecoverStatements): Promise<Recovered> {
    return writeLedgers(this.store, caller, async (sql, record) => {
      const versionsOf = await loadCustomers(sql, unique(statements.map(({ customer }) => customer)));
      const gaps: string[] = [];
      for (const [company, own] of groupBy(statements, (statement) => statement.company)) {
        let last = partsOfNumber((await lastStatementOf(sql, ledgerStream(company)))?.number ?? '0').count;
        for (const { seller: gridCompany, buyer, paymentReference, ...statement } of own) {
          const { prefix, count } = partsOfNumber(statement.number);
          if (count <= last) {
            const message = `${statement.number}: its number has been given out again. Restore the backup once more`;
            throw new ValidationError('already-exists', message);
          }
          while (++last < count) gaps.push(`${prefix}${last}`);
          const customerPin = present(
            versionsOf(statement.customer).at(-1),
            `the customer of ${statement.number}`,
          ).reference;
          await record(company, [{ type: 'StatementIssued', data: { ...statement, gridCompany, customerPin } }]);
        }
      }
      return { recovered: statements.length, gaps };
    });
  }
}
