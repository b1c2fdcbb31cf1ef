import { kafkaSettings, MessagingModule, RecoverLedger } from '#messaging';
import type { Cli } from '../cli';
import { counted } from '../text';

const STEPS = `
After a store has been restored from a backup that is older than its last invoice:
  1. Run \`elnota serve --roles ingest,project\` until it has read the readings again.
  2. Enter again what else the backup lacks: contracts, prices, waivers and files of readings.
  3. Run \`elnota recover\`, and then \`elnota verify\` and \`elnota settle --dry-run\`, which show what still differs.
  4. Start the service with all its roles.
Documents that have expired from the topic can be put back too, if a consumer has kept their records: produce those to
the topic again before step 3, and run \`elnota ledger confirm\` after it.`;

export function register(cli: Cli): void {
  cli
    .command('recover', 'Put back in the ledger the documents that only the invoice topic still has', 'recover')
    .addHelpText('after', STEPS)
    .action(async () => {
      const modules = [MessagingModule.on(kafkaSettings(cli.terminal.env))];
      const result = await cli.using(modules, ({ commands }) => commands.execute(new RecoverLedger(cli.caller)));
      const { recovered, gaps, warning } = result;
      if (warning) cli.note(`Warning: ${warning}`);
      cli.print(result, () => `${counted(recovered, 'document')} put back in the ledger.`);
      if (gaps.length > 0) {
        cli.note(`These numbers were given out but are not on the topic, and stay unused: ${gaps.join(', ')}`);
      }
      if (warning ?? gaps.length > 0) cli.needsPerson();
    });
}
