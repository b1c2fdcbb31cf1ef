import { InvoicingModule, Unwaive, Waive, type Waiver } from '#invoicing';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';

export function register(cli: Cli): void {
  const acting =
    (Act: typeof Waive | typeof Unwaive, done: string) =>
    async (contract: string, period: string, code: string, said: Pick<Waiver, 'reason' | 'text'>): Promise<void> => {
      const act = new Act({ contract, period: monthNamed('the period')(period), code, ...said }, cli.caller);
      const waiver = await cli.using([InvoicingModule], ({ commands }) => commands.execute(act));
      cli.print(waiver, () => `${code} ${done} ${contract}'s invoice for ${period}, from the next \`elnota settle\`.`);
    };

  cli
    .command(
      'waive <contract> <YYYY-MM> <code>',
      'Leave a line out of a period',
      'waive C-1001 2025-02 overrun --reason "Our own switching caused it" --text "Avgiften för överuttag utgår"',
    )
    .requiredOption('--reason <text>', 'why, for the log')
    .option('--text <text>', "what the customer reads if an invoice is corrected, in place of Elnota's own account")
    .action(acting(Waive, 'is left out of'));

  cli
    .command(
      'unwaive <contract> <YYYY-MM> <code>',
      'Bill a waived line again',
      'unwaive C-1001 2025-02 overrun --reason "Waived by mistake"',
    )
    .requiredOption('--reason <text>', 'why, for the log')
    .action(acting(Unwaive, 'is billed again on'));
}
