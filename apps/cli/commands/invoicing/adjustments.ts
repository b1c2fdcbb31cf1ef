/** A clerk's decisions on a contract or a period. None of them issues anything: the next run does. */
import { z } from 'zod';
import { parse } from '#basics';
import {
  AddManualLine,
  HoldContract,
  InvoicingModule,
  RemoveManualLine,
  Unwaive,
  Waive,
  type Waiver,
} from '#invoicing';
import type { Cli } from '../../cli';
import { parsePeriod } from '../../options';

type Reason = Pick<Waiver, 'reason'>;
type LineOptions = Record<'text' | 'amount' | 'vat' | 'reason', string>;

export function register(cli: Cli): void {
  const holding =
    (held: boolean, done: string) =>
    (contract: string, { reason }: Reason) =>
      cli.show(InvoicingModule, new HoldContract({ contract, held, reason }, cli.caller), () => `${contract} ${done}.`);

  cli
    .command(
      'hold <contract>',
      "Hold all of a disputed contract's invoices",
      'hold C-1001 --reason "The meter is being tested"',
    )
    .reason()
    .action(holding(true, 'is on hold; what was issued stands meanwhile'));

  cli
    .command('release <contract>', 'End the hold on a contract', 'release C-1001 --reason "The meter passed its test"')
    .reason()
    .action(holding(false, 'is released, for the next `elnota settle` to bill'));

  const waiving =
    (Decision: typeof Waive | typeof Unwaive, done: string) =>
    (contract: string, period: string, code: string, options: Pick<Waiver, 'reason' | 'text'>) => {
      const command = new Decision({ contract, period: parsePeriod(period), code, ...options }, cli.caller);
      const summary = `${code} ${done} ${contract}'s invoice for ${period}, from the next \`elnota settle\`.`;
      return cli.show(InvoicingModule, command, () => summary);
    };

  cli
    .command(
      'waive <contract> <YYYY-MM> <code>',
      'Leave a line out of a period',
      'waive C-1001 2025-02 overrun --reason "Our own switching caused it" --text "Avgiften för överuttag utgår"',
    )
    .reason()
    .option('--text <text>', "what the customer reads if an invoice is corrected, in place of Elnota's own account")
    .action(waiving(Waive, 'is left out of'));

  cli
    .command(
      'unwaive <contract> <YYYY-MM> <code>',
      'Bill a waived line again',
      'unwaive C-1001 2025-02 overrun --reason "Waived by mistake"',
    )
    .reason()
    .action(waiving(Unwaive, 'is billed again on'));

  cli
    .command(
      'lines add <contract> <YYYY-MM>',
      "Add a line to a period's invoice",
      'lines add C-1001 2025-02 --text Skadestånd --amount -1500 --vat 0 --reason "A damaged freezer"',
    )
    .requiredOption('--text <description>', 'what the customer reads on the invoice')
    .requiredOption('--amount <SEK>', 'without VAT; with a minus, it is paid to the customer')
    .requiredOption('--vat <percent>', '0, 6, 12 or 25')
    .reason()
    .action(async (contract: string, period: string, { text, amount, vat, reason }: LineOptions) => {
      const line = { contract, period: parsePeriod(period), description: text, amount, vatPercent: vat, reason };
      const added = await cli.execute(InvoicingModule, new AddManualLine(line, cli.caller));
      cli.print(added, () => `Added as line ${added.line}, for the next \`elnota settle\` to bill.`);
    });

  cli
    .command(
      'lines remove <contract> <YYYY-MM> <line>',
      'Remove a manual line, by the number that `contracts show` gives',
      'lines remove C-1001 2025-02 17 --reason "Paid by other means"',
    )
    .reason()
    .action((contract: string, period: string, written: string, { reason }: Reason) => {
      const line = parse(z.coerce.number('must be a number').int(), written, 'the line');
      const command = new RemoveManualLine({ contract, period: parsePeriod(period), line, reason }, cli.caller);
      return cli.show(InvoicingModule, command, () => `Line ${written} is removed, from the next \`elnota settle\`.`);
    });
}
