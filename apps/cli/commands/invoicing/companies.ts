import { dirname, resolve } from 'node:path';
import { type Entry, placed, quoted } from '#basics';
import { ImportCompanies, InvoicingModule, ListCompanies, SetReviewLimit } from '#invoicing';
import { type Company, companyLacks } from '#parties';
import { jsonEntries } from '#tables';
import type { Cli } from '../../cli';
import { bytesOfFile, type FileOptions, fromFile } from '../../input';
import { table } from '../../table';
import { counted } from '../../text';

function companiesText(companies: readonly Company[]): string {
  return table(companies, [
    ['Company', 'id'],
    ['Name', 'name'],
    ['Numbers', 'numberPrefix'],
    ['Review limit', (row) => row.reviewLimitPercent && `${row.reviewLimitPercent} %`, 'amount'],
    ['Lacks', (row) => companyLacks(row).join(', ')],
  ]);
}

/** A logo may be named by its path from the file's folder. The command takes the image itself. */
async function withLogo(entry: Entry, folder: string): Promise<Entry> {
  const { logo } = (entry.value ?? {}) as { logo?: unknown };
  if (typeof logo !== 'string' || logo.startsWith('data:')) return entry;
  const image = await bytesOfFile(resolve(folder, logo)).catch((error: unknown) => {
    throw placed(placed(error, `logo ${quoted(logo)}`), entry.place);
  });
  return { ...entry, value: { ...(entry.value as object), logo: `data:image/png;base64,${image.toString('base64')}` } };
}

export function register(cli: Cli): void {
  cli
    .command(
      'companies import <file>',
      "Set grid companies' details, from a JSON array",
      'companies import companies.json',
    )
    .encoding()
    .action(async (file: string, options: FileOptions) => {
      const { caller } = cli;
      const imported = await fromFile(file, options, async (content) => {
        const entries: Entry[] = [];
        for (const entry of await jsonEntries(content)) entries.push(await withLogo(entry, dirname(file)));
        return cli.execute(InvoicingModule, new ImportCompanies(entries, caller));
      });
      cli.warn(imported.warnings);
      const changed = counted(imported.changed.length, 'company', 'companies');
      cli.print(imported, ({ unchanged }) => `${changed} set, ${unchanged.length} unchanged.`);
    });

  cli
    .command('companies list', 'List the grid companies, and what their invoices lack', 'companies list')
    .action(() => cli.show(InvoicingModule, new ListCompanies(), companiesText));

  cli
    .command(
      'companies limit <company> <percent|off>',
      "Have an invoice wait for approval if it departs by more than this from its contract's history",
      'companies limit skara 50 --reason "New meters this winter"',
    )
    .requiredOption('--reason <text>', 'why')
    .action(async (company: string, percent: string, { reason }: { reason: string }) => {
      const command = new SetReviewLimit({ company, percent: percent === 'off' ? null : percent, reason }, cli.caller);
      await cli.show(InvoicingModule, command, ({ reviewLimitPercent: limit }) =>
        limit === undefined ? `${company} has no review limit.` : `${company}'s review limit is ${limit} %.`,
      );
    });
}
