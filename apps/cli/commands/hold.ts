import { HoldContract, InvoicingModule } from '#invoicing';
import type { Cli } from '../cli';

const VERBS = [
  {
    verb: 'hold',
    does: "Hold all of a disputed contract's invoices",
    done: 'is on hold; what was issued stands meanwhile',
    why: 'The meter is being tested',
  },
  {
    verb: 'release',
    does: 'End the hold on a contract',
    done: 'is released, for the next `elnota settle` to bill',
    why: 'The meter passed its test',
  },
];

export function register(cli: Cli): void {
  for (const { verb, does, done, why } of VERBS) {
    cli
      .command(`${verb} <contract>`, does, `${verb} C-1001 --reason "${why}"`)
      .requiredOption('--reason <text>', 'why, for the log')
      .action(async (contract: string, { reason }: { reason: string }) => {
        const act = new HoldContract({ contract, held: verb === 'hold', reason }, cli.caller);
        cli.print(
          await cli.using([InvoicingModule], ({ commands }) => commands.execute(act)),
          () => `${contract} ${done}.`,
        );
      });
  }
}
