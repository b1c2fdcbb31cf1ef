import { statSync } from 'node:fs';
import { ArchiveModule, ImportLog } from '#archive';
import { placed, ValidationError } from '#basics';
import { fileSource } from '#formats';
import type { Cli } from '../cli';
import { counted } from '../table';

export function register(cli: Cli): void {
  cli
    .command(
      'log import <file>',
      'Put an exported log into a new store of any kind, with its hashes intact',
      'log import log.jsonl --store postgres://elnota@db/elnota',
    )
    .action(async (file: string) => {
      const found = statSync(file, { throwIfNoEntry: false });
      if (!found?.isFile())
        throw new ValidationError(
          'TODO',
          `${file}: ${found || file === '-' ? 'must be a file, as it is read twice' : 'there is no such file'}`,
        );
      const command = new ImportLog(() => fileSource(file).bytes, cli.caller);
      const imported = await cli.using(
        [ArchiveModule],
        ({ commands }) =>
          commands.execute(command).catch((error: unknown) => Promise.reject(placed(error, file) as Error)),
        { ...cli.address(), bare: true },
      );
      cli.print(
        imported,
        ({ events, seal }) => `The store holds the log's ${counted(events, 'event')}.\nSeal: ${seal}`,
      );
    });
}
