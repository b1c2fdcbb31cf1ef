import { scratchPath } from '../../test/support/scratch';
import { connect } from './connect';
import { LogTime } from './log-time';
import { emptyStream, nextEvent } from './rules/event';
import { Store } from './store';

it("keeps the newest event's time when a clock that has gone back stamps later events", async () => {
  const store = new Store(await connect({ store: scratchPath('elnota.db') }), () => 5, []);
  const append = (stream: string, recordedAt: string) =>
    store.log.append([
      nextEvent(emptyStream(stream), { type: 'T', version: 1, data: '1' }, { actor: 'a', recordedAt }),
    ]);
  const read = () => new LogTime(store).read();
  expect(await read()).toEqual({ clockMs: 5, logMs: 0 });
  await append('b', '2025-02-01T00:00:00.000Z');
  await append('a', '2025-03-01T00:00:00.000Z');
  expect((await read()).logMs).toBe(Date.UTC(2025, 2, 1));
  await append('c', '2020-01-01T00:00:00.000Z');
  expect((await read()).logMs).toBe(Date.UTC(2025, 2, 1));
  await store.close();
});
