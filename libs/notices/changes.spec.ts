import { connect, Store } from '#event-store';
import { readingsStream } from '#metering';
import { eventsOf, upTo } from '../../test/stores/fixtures';
import { scratchPath } from '../../test/support/scratch';
import { changesFor } from './changes';

it('takes a backlog in stretches when nobody watches the progress', async () => {
  const store = new Store(await connect({ store: scratchPath('elnota.db') }), Date.now, []);
  await store.log.append(eventsOf(readingsStream('first', '2025-01'), ...upTo(50_000)));
  await store.log.append(eventsOf(readingsStream('second', '2025-01'), 0));
  const stretches = [];
  for await (const { points } of changesFor('test', store)) stretches.push([...points.keys()]);
  await store.close();
  expect(stretches).toEqual([['first'], ['second']]);
});
