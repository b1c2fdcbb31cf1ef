import { grouped } from '#basics';
import { ImportManualLines, InvoicingModule, readManualLines } from '#invoicing';
import type { RecordOptions } from '#tables';
import type { Cli } from '../../cli';
import { type FileOptions, fromFile } from '../../input';
import { counted } from '../../text';

export function register(cli: Cli): void {
  cli
    .command(
      'lines import <file>',
      'Add many manual lines, from JSON or a table of contract, period, text, amount, vat and reason',
      'lines import lines.csv --reason "Refund of the connection fee"',
    )
    .option('--reason <text>', 'why, for the log, where a line has no reason of its own')
    .table()
    .action(async (file: string, { reason, ...options }: RecordOptions & FileOptions & { reason?: string }) => {
      const imported = await fromFile(file, options, async (content) => {
        const onLeftOut = (what: string): void => cli.note(`Left out of ${file}: ${what}`);
        const entries = await readManualLines(content, { ...options, onLeftOut });
        return cli.execute(InvoicingModule, new ImportManualLines(entries, reason, cli.caller));
      });
      cli.print(imported, ({ added, amount, unchanged }) => {
        const there = unchanged > 0 ? ` ${counted(unchanged, 'line was', 'lines were')} there already.` : '';
        return `Added ${counted(added, 'line')} of ${grouped(amount)} in all without VAT, for the next \`elnota settle\` to bill.${there}`;
      });
    });
}
