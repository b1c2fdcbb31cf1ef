import { SettlementModule } from '#settlement/settlement.module';
import { Unwaive, Waive } from '#settlement/waive';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';

const VERBS = [
  {
    verb: 'waive',
    Act: Waive,
    does: 'Leave a line out of a period',
    done: 'is left out of',
    why: 'Agreed with the customer',
  },
  {
    verb: 'unwaive',
    Act: Unwaive,
    does: 'Bill a waived line again',
    done: 'is billed again on',
    why: 'Waived by mistake',
  },
];

export function register(cli: Cli): void {
  for (const { verb, Act, does, done, why } of VERBS) {
    cli
      .command(`${verb} <contract> <YYYY-MM> <code>`, does, `${verb} C-1001 2025-02 overrun --reason "${why}"`)
      .requiredOption('--reason <text>', 'why; the customer reads it if an invoice is corrected')
      .action(async (contract: string, period: string, code: string, { reason }: { reason: string }) => {
        const act = new Act({ contract, period: monthNamed('the period')(period), code, reason }, cli.caller);
        const waiver = await cli.using([SettlementModule], ({ commands }) => commands.execute(act));
        cli.print(
          waiver,
          () => `${code} ${done} ${contract}'s invoice for ${period}, from the next \`elnota settle\`.`,
        );
      });
  }
}
