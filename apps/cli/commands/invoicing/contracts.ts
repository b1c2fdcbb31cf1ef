import { grouped } from '#basics';
import {
  type ContractFilter,
  ContractsModule,
  ImportContracts,
  ListContracts,
  type ListedContract,
  readContractEntries,
  stintsOf,
} from '#contracts';
import { type ContractPeriod, InvoicingModule, ShowContract, type ShownContract } from '#invoicing';
import type { RecordOptions } from '#tables';
import { ListPrices, TariffsModule } from '#tariffs';
import type { Cli } from '../../cli';
import { type FileOptions, fromLargeFile } from '../../input';
import { table } from '../../table';
import { counted, lines, sections } from '../../text';

function contractsText(contracts: readonly ListedContract[]): string {
  return table(contracts, [
    ['Contract', 'id'],
    ['Point', 'meteringPoint'],
    [
      'Tariff',
      (row) =>
        stintsOf(row)
          .map(({ tariff }) => tariff)
          .join(' → '),
    ],
    ['Customer', 'customer'],
    ['Name', (row) => row.customerDetails.name],
    ['From', 'from'],
    ['Through', (row) => (row.cancelled ? 'cancelled' : row.through)],
  ]);
}

/** Lists the fields that have a value. */
function fieldsText(fields: object): string {
  const stated = Object.entries(fields).filter(([, value]) => value !== undefined);
  return stated
    .map(([name, value]) => (typeof value === 'object' ? fieldsText(value as object) : `${name} ${String(value)}`))
    .join(', ');
}

function manualLinesText({ manualLines }: ContractPeriod): string {
  return manualLines.map(({ line, description, amount }) => `${line}: ${description} ${grouped(amount)}`).join('; ');
}

function contractText(contract: ShownContract): string {
  const { changes, dispute, compensations, periods, ...fields } = contract;
  // The table shows these fields, so only the others are listed under it.
  const { id, meteringPoint, tariff, customer, customerDetails, from, through, cancelled, invoiceAddress, ...terms } =
    fields;
  const ledger = table(periods, [
    ['Period', 'period'],
    ['Invoices', (row) => row.invoices.join(', ')],
    ['Held', (row) => row.hold?.reason],
    ['Stands', ({ stand }) => stand && `${stand.cause}, ${grouped(stand.difference)}`],
    ['Waived', (row) => row.waived.join(', ')],
    ['Manual lines', manualLinesText],
  ]);
  const facts = lines(
    fieldsText(terms),
    invoiceAddress && `Invoice address: ${fieldsText(invoiceAddress)}`,
    ...changes.map(fieldsText),
    ...compensations.map(
      ({ outages, period }) => `Compensation for ${outages.join(', ')}: on the invoice for ${period}`,
    ),
    dispute && `On hold: ${dispute}`,
  );
  return sections(contractsText([contract]), facts, periods.length > 0 && ledger);
}

export function register(cli: Cli): void {
  cli
    .command(
      'contracts import <file>',
      'Add or amend contracts by id, from JSON or a table',
      'contracts import contracts.json',
    )
    .table()
    .action(async (file: string, options: RecordOptions & FileOptions) => {
      const { caller } = cli;
      const imported = await fromLargeFile(file, options, async (content) => {
        const onLeftOut = (what: string): void => cli.note(`Left out of ${file}: ${what}`);
        const { declaredParameters: parameters } = await cli.execute(TariffsModule, new ListPrices());
        const entries = readContractEntries(content, { ...options, parameters, onLeftOut });
        return cli.execute(ContractsModule, new ImportContracts(entries, caller));
      });
      const { added, amended, unchanged, customers } = imported;
      const contracts = `${counted(added, 'contract')} added, ${grouped(amended)} amended, ${grouped(unchanged)} unchanged`;
      cli.warn(imported.warnings ?? []);
      cli.print(imported, () => `${contracts}. ${counted(customers, 'customer')} new or changed.`);
    });

  cli
    .command('contracts list', 'List contracts', 'contracts list --tariff skara/n3', 'contracts list --search stål')
    .option('--point <id>', "only this point's")
    .option('--customer <id>', "only this customer's")
    .option('--company <id>', "only this grid company's")
    .option('--tariff <id>', 'only those that have this tariff at any time')
    .option('--search <text>', "the start of a contract's, point's or customer's id, or part of a name")
    .action((filter: ContractFilter) =>
      cli.list(ContractsModule, (after) => new ListContracts({ ...filter, after }), contractsText, 'No contracts.'),
    );

  cli
    .command(
      'contracts show <contract>',
      "Show a contract's terms, and what stands, waits or is waived in each period",
      'contracts show C-1001',
    )
    .action((id: string) => cli.show(InvoicingModule, new ShowContract(id), contractText));
}
