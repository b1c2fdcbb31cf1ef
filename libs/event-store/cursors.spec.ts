import { scratchPath } from '../../test/support/scratch';
import { connect } from './connect';
import { Cursors } from './cursors';
import { chain, emptyStream } from './rules/event';
import { Store } from './store';

const events = (data: string) =>
  chain(emptyStream('s'), Array(3).fill({ type: 'T', version: 1, data }), { actor: 'a', recordedAt: 'now' });

async function newStore() {
  return new Store(await connect({ store: scratchPath('elnota.db') }), Date.now, []);
}

it('outlives a rebuild and a truncation, but not the loss of its witness', async () => {
  const [store, restored] = [await newStore(), await newStore()];
  const original = events('1');
  await store.log.append(original);
  await new Cursors(store).set('sent', 1, [original[1]!]);
  await new Cursors(store).set('sent', 2);
  await store.readModels.reset();
  await store.log.truncate('s', 2);
  expect(await new Cursors(store).get('sent')).toBe(2);

  const onOlderLog = new Cursors({ db: store.db, log: restored.log });
  expect(await onOlderLog.get('sent')).toBeUndefined();
  await restored.log.append(events('2'));
  expect(await onOlderLog.get('sent')).toBeUndefined();
  await Promise.all([store.close(), restored.close()]);
});
