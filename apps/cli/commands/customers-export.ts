import { writeFile } from 'node:fs/promises';
import { ArchiveModule, ExportCustomer, newFile } from '#archive';
import type { Cli } from '../cli';

export function register(cli: Cli): void {
  cli
    .command(
      'customers export <id>',
      "Write all that is kept about a customer as JSON: details, contracts, documents and their own contracts' hours",
      'customers export K-1 --out K-1.json',
    )
    .option('--out <file>', 'a new file to write to, instead of standard output')
    .action(async (customer: string, { out }: { out?: string }) => {
      const data = await cli.using([ArchiveModule], ({ queries }) => queries.execute(new ExportCustomer(customer)));
      const text = `${JSON.stringify(data, null, 1)}\n`;
      if (out === undefined) return cli.write(text);
      await newFile(out, (draft) => writeFile(draft, text));
      cli.print({ customer, file: out }, () => `Wrote the data of ${customer} to ${out}.`);
    });
}
