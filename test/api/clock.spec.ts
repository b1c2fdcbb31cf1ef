import { DAY_MS } from '#calendar';
import { january, served } from './served';

it('imports good readings while the clock is behind the log, and refuses those of the future while it is not', async () => {
  let behindMs = 0;
  const { call } = await served({ clock: () => Date.now() - behindMs });
  const post = async (registeredAtMs: number) =>
    (await call('POST /v1/readings', january('P', 1, { registeredAt: new Date(registeredAtMs) }))).status;
  expect(await post(Date.now() + 2 * DAY_MS)).toBe(400);
  behindMs = 9 * DAY_MS;
  expect([await post(Date.now()), await post(Date.now())]).toEqual([200, 200]);
});
