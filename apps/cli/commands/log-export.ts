import { appendFile } from 'node:fs/promises';
import { ArchiveModule, type Ending, ExportLog, newFile } from '#archive';
import { ValidationError } from '#basics';
import type { Cli } from '../cli';
import { existingStore } from '../existing-store';
import { counted } from '../table';

const endingText = ({ events, seal }: Ending): string => `Exported ${counted(events, 'event')}.\nSeal: ${seal}`;

export function register(cli: Cli): void {
  cli
    .command(
      'log export [file]',
      'Write the whole log as JSON Lines, to a new file or to standard output',
      'log export log.jsonl',
      'log export | gzip > log.jsonl.gz',
    )
    .action(async (file = '-') => {
      const address = existingStore(cli);
      const exportTo = (write: ExportLog['write']): Promise<Ending> =>
        cli.using([ArchiveModule], ({ queries }) => queries.execute(new ExportLog(write, cli.progress)), address);
      if (file !== '-') {
        cli.print(await newFile(file as string, (draft) => exportTo((text) => appendFile(draft, text))), endingText);
        return;
      }
      if (cli.json) throw new ValidationError('TODO', '--json: name a file, since the log itself is many JSON values');
      cli.note(endingText(await exportTo((text) => cli.write(text))));
    });
}
