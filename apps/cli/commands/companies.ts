import { ImportCompanies, InvoicingModule, ListCompanies, SetReviewLimit } from '#invoicing';
import { companyLacks } from '#parties';
import { jsonEntries } from '#tables';
import type { Cli } from '../cli';
import { encodingOption, type FileOptions, fromFile } from '../input';
import { counted, table } from '../table';

export function register(cli: Cli): void {
  cli
    .command(
      'companies import <file>',
      "Set grid companies' details, from a JSON array",
      'companies import companies.json',
    )
    .addOption(encodingOption())
    .action(async (file: string, options: FileOptions) => {
      const { caller } = cli;
      const imported = await fromFile(file, options, async (content) => {
        const command = new ImportCompanies(await jsonEntries(content), caller);
        return cli.using([InvoicingModule], ({ commands }) => commands.execute(command));
      });
      for (const warning of imported.warnings) cli.note(`Warning: ${warning}`);
      cli.print(
        imported,
        ({ changed, unchanged }) =>
          `${counted(changed.length, 'company', 'companies')} set, ${unchanged.length} unchanged.`,
      );
    });

  cli
    .command('companies list', 'List the grid companies, and what their invoices lack', 'companies list')
    .action(async () => {
      cli.print(
        await cli.using([InvoicingModule], ({ queries }) => queries.execute(new ListCompanies())),
        (companies) =>
          table(companies, [
            ['Company', (row) => row.id],
            ['Name', (row) => row.name],
            ['Numbers', (row) => row.numberPrefix],
            ['Review limit', (row) => row.reviewLimitPercent && `${row.reviewLimitPercent} %`, 'amount'],
            ['Lacks', (row) => companyLacks(row).join(', ')],
          ]),
      );
    });

  cli
    .command(
      'companies limit <company> <percent|off>',
      "Have an invoice wait for approval if it departs by more than this from its contract's history",
      'companies limit skara 50 --reason "New meters this winter"',
    )
    .requiredOption('--reason <text>', 'why')
    .action(async (company: string, percent: string, { reason }: { reason: string }) => {
      const command = new SetReviewLimit({ company, percent: percent === 'off' ? null : percent, reason }, cli.caller);
      cli.print(
        await cli.using([InvoicingModule], ({ commands }) => commands.execute(command)),
        ({ reviewLimitPercent: limit }) =>
          limit === undefined ? `${company} has no review limit.` : `${company}'s review limit is ${limit} %.`,
      );
    });
}
