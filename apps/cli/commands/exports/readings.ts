import { Readable } from 'node:stream';
import { ValidationError } from '#basics';
import { ExportReadings, ExportsModule } from '#exports';
import type { Cli } from '../../cli';
import { save } from './output';

async function* messagesIn(text: AsyncIterable<string>): AsyncGenerator<unknown[]> {
  for await (const lines of text) yield lines.split('\n').flatMap((line): unknown => (line ? JSON.parse(line) : []));
}

export function register(cli: Cli): void {
  cli
    .command(
      'readings export',
      'Write the values that count, with their resolution and quality, as `readings import` takes them',
      'readings export --point 735999100000000010 --format jsonl',
      'readings export --grid-area GOT --from 2025-01-01 --through 2025-01-31 --format csv --out january.csv',
    )
    .option('--point <id>', "only this point's")
    .option('--grid-area <id>', 'only those of the points that are registered in this grid area')
    .option('--from <time>', 'the first day, or a time such as "2025-01-14 06:00"')
    .option('--through <time>', 'the last day, or the time at which to end')
    .choice('--format <format>', 'reading messages, or a plain table', ['jsonl', 'csv'], 'jsonl')
    .option('--out <file>', 'the file to write (default: standard output)')
    .action(({ out, ...request }: ExportReadings['request'] & { out?: string }) =>
      cli.using([ExportsModule], async ({ queries }) => {
        if (cli.json && out === undefined && request.format === 'csv')
          throw new ValidationError('inconsistent', '--json: a table is not JSON, so it needs --out');
        const { text } = await queries.execute(new ExportReadings(request, cli.progress));
        if (out !== undefined) {
          await save(out, Readable.from(text));
          cli.print({ file: out }, () => `Wrote ${out}.`);
        } else if (cli.json) await cli.printPages(messagesIn(text), String, '');
        else for await (const lines of text) await cli.write(lines);
      }),
    );
}
