import { type Confirmed, ConfirmLedger, kafkaSettings, MessagingModule } from '#messaging';
import type { Cli } from '../cli';

const WHEN = `
Nothing is settled or published while records are gone from the invoice topic that were never checked against the
ledger, since a restored store would give out their numbers again. Look up the last number of each series where the
invoices went, such as in the accounts, and name them here. The ledger must hold those, and every document that
the store has seen on the topic. It needs ELNOTA_KAFKA_BROKERS, and is recorded as a notice with who and why.`;

function confirmedText({ unchecked, lastNumbers }: Confirmed): string {
  const verdict =
    unchecked.length > 0
      ? 'The ledger is confirmed, so settling and publishing go on.'
      : 'All of the invoice topic has been checked, so there is nothing to confirm.';
  if (lastNumbers.length === 0) return `${verdict}\nThe ledger has no documents.`;
  return [verdict, "Compare the last number of each series with the receiver's:", ...lastNumbers].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'ledger confirm [number...]',
      'Confirm that the ledger holds the documents that left the invoice topic before they were checked',
      'ledger confirm SKARA-1712 GOTENE-903 --reason "The accounts end at these numbers"',
    )
    .requiredOption('--reason <text>', 'how you know that no document is lacking')
    .addHelpText('after', WHEN)
    .action(async (numbers: string[], { reason }: { reason: string }) => {
      const modules = [MessagingModule.on(kafkaSettings(cli.terminal.env))];
      const command = new ConfirmLedger({ numbers, reason }, cli.caller);
      cli.print(await cli.using(modules, ({ commands }) => commands.execute(command)), confirmedText);
    });
}
