import { z } from 'zod';
import { parse } from '#basics';
import { AddManualLine, InvoicingModule, RemoveManualLine } from '#invoicing';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';

export function register(cli: Cli): void {
  cli
    .command(
      'lines add <contract> <YYYY-MM>',
      "Add a line to a period's invoice",
      'lines add C-1001 2025-02 --text Avbrottsersättning --amount -1500 --vat 0 --reason "Outage of 14 hours"',
    )
    .requiredOption('--text <description>', 'what the customer reads on the invoice')
    .requiredOption('--amount <SEK>', 'without VAT; with a minus, it is paid to the customer')
    .requiredOption('--vat <percent>', '0, 6, 12 or 25')
    .requiredOption('--reason <text>', 'why, for the log')
    .action(
      async (
        contract: string,
        period: string,
        { text, amount, vat, reason }: Record<'text' | 'amount' | 'vat' | 'reason', string>,
      ) => {
        const line = {
          contract,
          period: monthNamed('the period')(period),
          description: text,
          amount,
          vatPercent: vat,
          reason,
        };
        const added = await cli.using([InvoicingModule], ({ commands }) =>
          commands.execute(new AddManualLine(line, cli.caller)),
        );
        cli.print(added, () => `Added as line ${added.line}, for the next \`elnota settle\` to bill.`);
      },
    );

  cli
    .command(
      'lines remove <contract> <YYYY-MM> <line>',
      'Remove a manual line, by the number that `contracts show` gives',
      'lines remove C-1001 2025-02 17 --reason "Paid by other means"',
    )
    .requiredOption('--reason <text>', 'why, for the log')
    .action(async (contract: string, period: string, line: string, { reason }: { reason: string }) => {
      const removal = {
        contract,
        period: monthNamed('the period')(period),
        line: parse(z.coerce.number().int(), line, 'the line'),
        reason,
      };
      const removed = await cli.using([InvoicingModule], ({ commands }) =>
        commands.execute(new RemoveManualLine(removal, cli.caller)),
      );
      cli.print(removed, () => `Line ${line} is removed, from the next \`elnota settle\`.`);
    });
}
