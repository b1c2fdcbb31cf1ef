import { statSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import {
  ArchiveModule,
  BackUp,
  type LogFileEnding,
  EraseCustomer,
  ExportCustomer,
  ExportLog,
  ImportLog,
  newFile,
} from '#archive';
import { grouped, longJson, placed, ValidationError } from '#basics';
import type { Elnota } from '#elnota';
import { fileSource } from '#formats';
import type { Cli } from '../../cli';
import { counted, lines } from '../../text';

async function exportLog(cli: Cli, file: string): Promise<void> {
  const address = cli.existingStore();
  const exportTo = (write: ExportLog['write']): Promise<LogFileEnding> =>
    cli.execute(ArchiveModule, new ExportLog(write, cli.progress), address);
  const summary = ({ events, seal }: LogFileEnding): string => `Exported ${counted(events, 'event')}.\nSeal: ${seal}`;
  if (file !== '-') cli.print(await newFile(file, (draft) => exportTo((text) => appendFile(draft, text))), summary);
  else if (cli.json)
    throw new ValidationError('missing', '--json: name a file, since the log itself is many JSON values');
  else cli.note(summary(await exportTo((text) => cli.write(text))));
}

async function importLog(cli: Cli, file: string): Promise<void> {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found && file !== '-') throw new ValidationError('not-found', `${file}: there is no such file`);
  if (!found?.isFile()) throw new ValidationError('invalid', `${file}: must be a file, as it is read twice`);
  const command = new ImportLog(() => fileSource(file).bytes, cli.caller);
  const work = ({ commands }: Elnota): Promise<LogFileEnding> =>
    commands.execute(command).catch((error: unknown) => Promise.reject(placed(error, file) as Error));
  const imported = await cli.using([ArchiveModule], work, { ...cli.address(), bare: true });
  cli.print(imported, ({ events, seal }) => `The store holds the log's ${counted(events, 'event')}.\nSeal: ${seal}`);
}

export function register(cli: Cli): void {
  cli
    .command('backup <file>', 'Copy the store, which may be in use, to a new SQLite file', 'backup elnota-2026-01.db')
    .action(async (to: string) => {
      const address = cli.existingStore();
      const copy = await cli.execute(ArchiveModule, new BackUp({ from: address.store, to }, cli.caller), address);
      const size = `${grouped(copy.bytes)} bytes`;
      cli.print(copy, ({ holds, file }) => `Copied the ${holds} to ${file} (${size}). It works as a --store.`);
    });

  cli
    .command(
      'log export [file]',
      'Write the whole log as JSON Lines, to a new file or to standard output',
      'log export log.jsonl',
      'log export | gzip > log.jsonl.gz',
    )
    .action((file?: string) => exportLog(cli, file ?? '-'));

  cli
    .command(
      'log import <file>',
      'Put an exported log into a new store of any kind, with its hashes intact',
      'log import log.jsonl --store postgres://elnota@db/elnota',
    )
    .action((file: string) => importLog(cli, file));

  cli
    .command(
      'customers erase <id>',
      "Erase a customer's name and address for good, once seven whole calendar years have passed since their last document",
      'customers erase K-1',
    )
    .action((customer: string) => {
      const erased = `The name and address of ${customer} are erased from this store.`;
      const remains =
        'Backups, exported files and published documents still hold them: see docs/guides/personal-data.md.';
      return cli.show(ArchiveModule, new EraseCustomer(customer, cli.caller), ({ addresses }) =>
        lines(erased, addresses.length > 0 && `So are the addresses of the points ${addresses.join(', ')}.`, remains),
      );
    });

  cli
    .command(
      'customers export <id>',
      "Write all that is kept about a customer as JSON: details, contracts, documents and their own contracts' hours",
      'customers export K-1 --out K-1.json',
    )
    .option('--out <file>', 'a new file to write to, instead of standard output')
    .action(async (customer: string, { out }: { out?: string }) => {
      const exportTo = (write: (text: string) => Promise<void>): Promise<void> =>
        cli.using([ArchiveModule], async ({ queries }) => {
          let bytes = 0;
          for await (const text of longJson(await queries.execute(new ExportCustomer(customer)), 1)) {
            await write(text);
            if (out !== undefined) cli.progress('bytes written', (bytes += text.length));
          }
          await write('\n');
        });
      if (out === undefined) return exportTo((text) => cli.write(text));
      await newFile(out, (draft) => exportTo((text) => appendFile(draft, text)));
      cli.print({ customer, file: out }, () => `Wrote the data of ${customer} to ${out}.`);
    });
}
