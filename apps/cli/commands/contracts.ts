import { Option } from 'commander';
import { allPages, grouped } from '#basics';
import {
  type ContractFilter,
  ContractsModule,
  type ContractTableOptions,
  ImportContracts,
  ListContracts,
  type ListedContract,
  readContractEntries,
} from '#contracts';
import { InvoicingModule, ShowContract, type ShownContract } from '#invoicing';
import type { Cli } from '../cli';
import { encodingOption, type FileOptions, fromFile } from '../input';
import { counted, table } from '../table';

function contractsText(contracts: readonly ListedContract[]): string {
  return table(contracts, [
    ['Contract', (row) => row.id],
    ['Point', (row) => row.meteringPoint],
    ['Tariff', (row) => row.tariff],
    ['Customer', (row) => row.customer],
    ['Name', (row) => row.customerDetails.name],
    ['From', (row) => row.from],
    ['Through', (row) => (row.cancelled ? 'cancelled' : row.through)],
  ]);
}

function contractText(contract: ShownContract): string {
  const {
    id,
    meteringPoint,
    tariff,
    customer,
    customerDetails,
    from,
    through,
    cancelled,
    changes,
    dispute,
    periods,
    ...terms
  } = contract;
  const stated = (fields: object): string =>
    Object.entries(fields)
      .map(([name, value]) => `${name} ${String(value)}`)
      .join(', ');
  const ledger = table(periods, [
    ['Period', (row) => row.period],
    ['Invoices', (row) => row.invoices.join(', ')],
    ['Held', (row) => row.hold?.reason],
    ['Waived', (row) => row.waived.join(', ')],
    [
      'Manual lines',
      (row) =>
        row.manualLines.map(({ line, description, amount }) => `${line}: ${description} ${grouped(amount)}`).join('; '),
    ],
  ]);
  const facts = [stated(terms), ...changes.map(stated), ...(dispute ? [`On hold: ${dispute}`] : [])];
  return [contractsText([contract]), facts.join('\n'), ...(periods.length > 0 ? [ledger] : [])].join('\n\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'contracts import <file>',
      'Add or amend contracts by id, from JSON or a table',
      'contracts import contracts.json',
    )
    .option('--sheet <name>', 'for a workbook: the sheet to read')
    .addOption(new Option('--decimal <mark>', "for a table: its numbers' decimal mark").choices(['point', 'comma']))
    .addOption(encodingOption())
    .action(async (file: string, options: ContractTableOptions & FileOptions) => {
      const { caller } = cli;
      const imported = await fromFile(file, options, async (content) => {
        const onLeftOut = (what: string): void => cli.note(`Left out of ${file}: ${what}`);
        const entries = await readContractEntries(content, { ...options, onLeftOut });
        const command = new ImportContracts(entries, caller);
        return cli.using([ContractsModule], ({ commands }) => commands.execute(command));
      });
      cli.print(
        imported,
        ({ added, amended, unchanged, customers }) =>
          `${counted(added, 'contract')} added, ${grouped(amended)} amended, ${grouped(unchanged)} unchanged. ${counted(customers, 'customer')} new or changed.`,
      );
    });

  cli
    .command('contracts list', 'List contracts', 'contracts list --tariff skara/n3', 'contracts list --search stål')
    .option('--point <id>', "only this point's")
    .option('--customer <id>', "only this customer's")
    .option('--tariff <id>', 'only those on this tariff')
    .option('--search <text>', "the start of a contract's, point's or customer's id, or part of a name")
    .action((filter: ContractFilter) =>
      cli.using([ContractsModule], ({ queries }) =>
        cli.printPages(
          allPages((after) => queries.execute(new ListContracts({ ...filter, after }))),
          contractsText,
          'No contracts.',
        ),
      ),
    );

  cli
    .command(
      'contracts show <contract>',
      "Show a contract's terms, and what stands, waits or is waived in each period",
      'contracts show C-1001',
    )
    .action(async (id: string) => {
      cli.print(
        await cli.using([InvoicingModule], ({ queries }) => queries.execute(new ShowContract(id))),
        contractText,
      );
    });
}
