import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS } from '#calendar';
import { contract, january, served } from './served';

it('imports good readings while the clock is behind the log, and refuses those of the future while it is not', async () => {
  let behindMs = 0;
  const { call } = await served({ clock: () => Date.now() - behindMs });
  const post = async (registeredAtMs: number) =>
    (await call('POST /v1/readings', january('P', 1, { registeredAt: new Date(registeredAtMs) }))).status;
  expect(await post(Date.now() + 2 * DAY_MS)).toBe(400);
  behindMs = 9 * DAY_MS;
  expect([await post(Date.now()), await post(Date.now())]).toEqual([200, 200]);
});

describe('a clock that is a year ahead', () => {
  async function withLeap(roles: string) {
    const time = { nowMs: Date.parse('2025-02-10T12:00Z') };
    const clock = () => time.nowMs;
    const before = await served({ clock });
    await before.ok('POST /v1/contracts', [contract('C')]);
    await before.ok('POST /v1/readings', january('C'));
    time.nowMs += 365 * DAY_MS;
    return { time, ...(await served({ clock, cli: before.cli, env: { ELNOTA_ROLES: roles } })) };
  }
  const until = async (isDone: () => Promise<unknown>) => {
    while (!(await isDone())) await sleep(100);
  };

  it.each(['is set right', 'is borne out by readings', 'is confirmed by a run'])(
    'stops the schedule until it %s',
    async (how) => {
      const { time, ok, call } = await withLeap('api,settle,project');
      const problem = async () => (await call('GET /health/ready')).body.problems.settle;
      await until(problem);
      expect(await problem()).toMatch(/^the clock says 2026-02-10, which is 365 days after/);
      for (const list of ['documents', 'holds', 'notices']) expect((await ok(`GET /v1/${list}`)).items).toEqual([]);

      await ok('POST /v1/settlements', { through: '2024-12', company: 'gotene' });
      await sleep(1000);
      expect(await problem()).toBeDefined();

      if (how === 'is set right') time.nowMs -= 365 * DAY_MS;
      else if (how === 'is confirmed by a run') await ok('POST /v1/settlements', { through: '2024-12' });
      else await ok('POST /v1/readings', january('C', 100, { start: '2026-01-01T00:00:00+01:00' }));
      await until(async () => !(await problem()));
      const [{ issuedOn }] = (await ok('GET /v1/documents')).items;
      expect(issuedOn).toBe(how === 'is set right' ? '2025-02-10' : '2026-02-10');
    },
  );

  it('leaves no holds for the months to come, if a run by hand went by it', async () => {
    const { time, ok } = await withLeap('api');
    expect((await ok('POST /v1/settlements', { through: '2026-01' })).heldCount).toBe(12);
    time.nowMs -= 365 * DAY_MS;
    expect((await ok('GET /v1/holds')).items.map(({ period }: any) => period)).toEqual(['2025-02']);
  });
});
