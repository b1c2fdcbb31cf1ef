import { parse, ValidationError } from '#basics';
import { Cursors, type Store } from '#event-store';
import { type Document, RecoverDocuments, RecoveryModule } from '#invoicing';
import {
  backlog,
  Broker,
  CannotTell,
  type DocumentEvent,
  documentEvent,
  kafkaSettings,
  notInLedger,
  readAll,
  RestoreGuard,
} from '#messaging';
import type { Cli } from '../cli';
import { counted } from '../table';

const STEPS = `
After a store has been restored from a backup that is older than its last invoice:
  1. Run \`elnota serve --roles ingest,project\` until it has read the readings again.
  2. Enter again what else the backup lacks: contracts, prices, waivers and files of readings.
  3. Run \`elnota recover\`, and then \`elnota verify\` and \`elnota settle --dry-run\`, which show what still differs.
  4. Start the service with all its roles.
Documents that have expired from the topic can be put back too, if a consumer has kept their records: produce those to
the topic again before step 3, and run \`elnota ledger confirm\` after it.`;

/** In the order issued. */
async function lostDocuments(store: Store, broker: Broker, cli: Cli): Promise<Document[]> {
  const readings = await broker.ranges('readings');
  const lost = new Map<string, DocumentEvent>();
  let count = 0;
  await readAll(
    broker,
    'invoices',
    await broker.ranges('invoices'),
    new AbortController().signal,
    async ({ records }) => {
      for (const event of await notInLedger(store, records)) lost.set(event.id, parse(documentEvent, event, event.id));
      cli.progress('published documents checked', (count += records.length));
    },
  );
  // Without their readings, the documents would pin months that are half empty.
  const unread = lost.size > 0 ? await backlog(new Cursors(store), broker, readings) : 0;
  if (unread > 0)
    throw new ValidationError('TODO', `${counted(unread, 'record')} of readings must be read first: see --help`);
  return [...lost.values()].sort((a, b) => Number(a.sequence) - Number(b.sequence)).map(({ data }) => data);
}

export function register(cli: Cli): void {
  cli
    .command('recover', 'Put back in the ledger the documents that only the invoice topic still has', 'recover')
    .addHelpText('after', STEPS)
    .action(async () => {
      const settings = kafkaSettings(cli.terminal.env);
      if (!settings) throw new ValidationError('TODO', 'ELNOTA_KAFKA_BROKERS: is missing');
      const broker = new Broker(settings);
      const result = await cli
        .using([RecoveryModule], async ({ store, commands }) => {
          const documents = await lostDocuments(store, broker, cli);
          const recovered = await commands.execute(new RecoverDocuments(documents, cli.caller));
          await new RestoreGuard(store, broker).check().catch((error: unknown) => {
            if (!(error instanceof CannotTell)) throw error;
            cli.note(`Warning: ${error.message}`);
            cli.needsPerson();
          });
          return recovered;
        })
        .finally(() => broker.close());
      cli.print(result, ({ recovered }) => `${counted(recovered, 'document')} put back in the ledger.`);
      if (result.gaps.length === 0) return;
      cli.note(`These numbers were given out but are not on the topic, and stay unused: ${result.gaps.join(', ')}`);
      cli.needsPerson();
    });
}
