import { openStore } from '#elnota';
import { appendInParts, chain, emptyStream } from '#event-store';
import { readingsStream } from '#metering';
import { eventsOf, upTo } from '../../test/stores/fixtures';
import { received } from '../../test/support/reading-events';
import { scratchPath } from '../../test/support/scratch';
import { changesFor } from './changes';

const stamp = { actor: 'test', recordedAt: '2025-03-01T00:00:00.000Z' };

it('takes a backlog in stretches when nobody watches the progress', async () => {
  const store = await openStore({ store: scratchPath('elnota.db'), clock: Date.now, bare: true });
  const hour = (point: string) => chain(emptyStream(readingsStream(point, '2025-01')), [received([1])], stamp);
  await appendInParts(store.log, [hour('first'), eventsOf('other', ...upTo(49_999))]);
  await store.log.append(hour('second'));
  const stretches = [];
  for await (const { months } of changesFor('test', store)) stretches.push(months.map(({ point }) => point));
  await store.close();
  expect(stretches).toEqual([['first'], ['second']]);
});
