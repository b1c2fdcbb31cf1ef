import { Cursors } from '#event-store';
import { InvoicingModule, Settle } from '#invoicing';
import { scratchPath } from '../../test/support/scratch';
import { openStore, startElnota } from './elnota';

jest.mock('kafkajs', () => {
  throw new Error('kafkajs is loaded although no broker is named');
});

async function started(env?: NodeJS.ProcessEnv) {
  const store = await openStore({ store: scratchPath('elnota.db'), clock: Date.now });
  const elnota = await startElnota(store, [InvoicingModule], env);
  const settle = (dryRun = false) =>
    elnota.commands.execute(new Settle({ through: '2025-01', dryRun }, { actor: 'clerk' }));
  return { ...elnota, settle };
}

it('guards every run by what the store remembers, without loading kafkajs', async () => {
  const { store, settle, close } = await started();
  expect(await settle()).toMatchObject({ issued: 0 });
  // This is how release 0.1.0 stored the verdict.
  await new Cursors(store).set('ledger-lacks', 'SKARA-7');
  await expect(settle()).rejects.toThrow('"SKARA-7", which the ledger lacks');
  await close();
});

it("reads Kafka's settings only for a run that may issue documents", async () => {
  const { settle, close } = await started({ ELNOTA_KAFKA_BROKERS: 'no port' });
  expect(await settle(true)).toMatchObject({ issued: 0 });
  await expect(settle()).rejects.toThrow('must be written HOST:PORT');
  await close();
});
