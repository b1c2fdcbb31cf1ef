import { InvoicingModule, ListStatements, ShowStatement, type Statement, type StatementFilter } from '#invoicing';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { labelled, lines, sections } from '../../text';
import { partyText, paymentText } from './document-text';

function statementsText(statements: readonly Statement[]): string {
  return table(statements, [
    ['Number', 'number'],
    ['Issued', 'issuedOn'],
    ['Customer', ({ buyer }) => buyer.name],
    ['Documents', ({ documents }) => String(documents.length), 'amount'],
    ['Total', 'total', 'amount'],
    ['Due', 'dueOn'],
    ['OCR', 'paymentReference'],
  ]);
}

function statementText(statement: Statement): string {
  const { number, seller, buyer, issuedOn, documents, amounts, total } = statement;
  const facts = { From: partyText(seller), To: partyText(buyer), Issued: `${issuedOn} · ${paymentText(statement)}` };
  const rows = [
    ...documents.map((name, index) => ({ name, amount: amounts[index] })),
    { name: 'Total, SEK', amount: total },
  ];
  const listed = table(rows, [
    ['Document', 'name'],
    ['Amount', 'amount', 'amount'],
  ]);
  return sections(`${number} · statement for ${statement.customer}`, lines(...labelled(facts, 10, '')), listed);
}

export function register(cli: Cli): void {
  cli
    .command('statements list', 'List statements in the order issued', 'statements list --customer K-1')
    .option('--customer <id>', "only this customer's")
    .option('--company <id>', "only this grid company's")
    .month('--issued', 'only those issued in this month')
    .action((filter: StatementFilter) =>
      cli.list(InvoicingModule, (after) => new ListStatements({ ...filter, after }), statementsText, 'No statements.'),
    );

  cli
    .command('statements show <number>', 'Show a statement', 'statements show GOTENE-SF.1')
    .action((number: string) => cli.show(InvoicingModule, new ShowStatement(number), statementText));
}
