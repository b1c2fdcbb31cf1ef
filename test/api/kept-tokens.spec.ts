import { DAY_MS } from '#calendar';
import { operationsOf } from './openapi';
import { contract, january, served } from './served';

/** Every id and name of the other company has this in it. */
const OTHER = 'Zeta';
const other = { ...contract(`C-${OTHER}`, `P-${OTHER}`, `K-${OTHER}`), tariff: 'gotene/nd10', subscribedKw: 300 };

let api: Awaited<ReturnType<typeof served>>;
let kept: { token: string };
let admin: { token: string };
beforeAll(async () => {
  api = await served();
  await api.ok('POST /v1/contracts', [contract('C', 'P', 'K'), other]);
  await api.ok('POST /v1/installations', [
    { id: 'I', meter: `M-${OTHER}`, meteringPoint: other.meteringPoint, from: '2026-01-01T00:00:00Z' },
  ]);
  for (const point of ['P', other.meteringPoint]) await api.ok('POST /v1/readings', january(point, 600));
  await api.ok('POST /v1/settlements', { through: '2025-02' });
  await api.ok('POST /v1/notices/check');
  admin = { token: await api.token('admin', 'admin') };
  kept = {
    token: (await api.ok('POST /v1/tokens', { name: 'anna', role: 'operate', company: 'skara' }, admin)).secret,
  };
});

/** Calls a route with these values for the fields that it has. */
function callWith(operation: any, values: Record<string, unknown>) {
  const inQuery = operation.parameters.filter((one: any) => one.in === 'query' && one.name in values);
  const query = new URLSearchParams(inQuery.map(({ name }: any) => [name, values[name]])).toString();
  const fields = Object.keys(operation.requestBody?.content['application/json']?.schema?.properties ?? {});
  const body = Object.fromEntries(fields.filter((name) => name in values).map((name) => [name, values[name]]));
  const line = operation.line.replace(/{(\w+)}/g, (_: string, name: string) => values[name] ?? '1');
  return api.call(`${line}?${query}`, fields.length > 0 ? body : undefined, kept);
}

it("shows nothing of another company's on any route, and refuses whatever names it", async () => {
  const TIMES = { period: '2025-01', through: '2025-02' };
  const OWN = { contract: 'C', point: 'P', customer: 'K', number: 'SKARA-1', text: 'SKARA-1' };
  const FOREIGN = {
    company: 'gotene',
    contract: other.id,
    point: other.meteringPoint,
    customer: other.customer.id,
    number: 'GOTENE-1',
    text: `M-${OTHER}`,
    approvals: [{ contract: other.id, period: '2025-01' }],
  };
  const operations = operationsOf(await api.ok('GET /v1/openapi.json')).filter(
    ({ line }) => !/\/(tariffs|jobs|logos)\//.test(line),
  );
  let answered = 0;
  for (const operation of operations) {
    const { line, 'x-kept-by': keptBy } = operation;
    if (keptBy?.length !== 0)
      expect([line, (await callWith(operation, { ...TIMES, ...FOREIGN })).status]).toEqual([line, 403]);
    if (!line.startsWith('GET') || line.endsWith('/tariffs')) continue;
    for (const values of [TIMES, { ...TIMES, ...OWN }, { ...TIMES, ...FOREIGN, company: 'skara' }]) {
      const { status, bytes } = await callWith(operation, values);
      // A comparison goes through other companies' tariffs, which are public.
      const secret = line.endsWith('/comparison') ? /zeta/i : /zeta|gotene/i;
      if (status === 200 && ++answered) expect([line, secret.test(bytes.toString())]).toEqual([line, false]);
    }
  }
  expect(answered).toBeGreaterThan(50);
});

it("takes readings and contracts for the company's own points and for new ones, and for no other", async () => {
  const status = async (route: string, body: unknown) => (await api.call(`POST /v1/${route}`, body, kept)).status;
  const raw = { ...january('P'), meteringPoint: undefined, meterId: `M-${OTHER}` };
  for (const reading of [january(other.meteringPoint), raw])
    expect((await api.call('POST /v1/readings', [january('P', 1), reading], kept)).body.detail).toMatch(
      /has been another grid company's, and the token is kept to skara/,
    );
  const taken = [
    contract(other.id, 'Q'),
    contract('D', other.meteringPoint),
    contract('D', 'Q', other.customer.id),
    { ...other, ...contract('D'), tariff: other.tariff },
  ];
  for (const one of taken) expect(await status('contracts', [one])).toBe(400);
  expect([await status('readings', january('Q')), await status('contracts', [contract('D', 'Q', 'K')])]).toEqual([
    200, 200,
  ]);
});

it('settles and acknowledges for its company alone', async () => {
  const { held } = await api.ok('POST /v1/settlements', { through: '2025-03' }, kept);
  expect(new Set(held.map(({ company }: any) => company))).toEqual(new Set(['skara']));
  expect((await api.ok('GET /v1/holds?company=gotene&period=2025-03', undefined, admin)).items).toEqual([]);
  const [notice] = (await api.ok('GET /v1/notices?company=gotene', undefined, admin)).items;
  expect((await api.call('POST /v1/notices/acknowledge', { ids: [notice.id] }, kept)).status).toBe(404);
});

it('sees the notices about its own points, which name no contract', async () => {
  await api.ok(
    'POST /v1/points',
    ['P', other.meteringPoint].map((id) => ({ id, capacityKw: 2 })),
    admin,
  );
  await api.ok('POST /v1/notices/check', undefined, admin);
  const { items } = await api.ok('GET /v1/notices?kind=above-capacity', undefined, kept);
  expect(items).toMatchObject([{ contract: null, meteringPoint: 'P' }]);
});

it.each([
  [{ role: 'admin', company: 'skara' }, 'cannot go with the role admin'],
  [{ role: 'read', company: 'skra' }, 'there is no grid company "skra"'],
  [{ role: 'read', expires: '2020-01-01' }, 'expires: 2020-01-01 has passed'],
])('creates no token with %j', async (limits, cause) =>
  expect((await api.call('POST /v1/tokens', { name: 'x', ...limits }, admin)).body.detail).toContain(cause),
);

it('lets a token work through its last day in normal time, and one without limits for good', async () => {
  let nowMs = Date.parse('2030-03-31T22:59:59Z');
  const { ok, call, token } = await served({ clock: () => nowMs });
  const lasting = { token: await token('admin', 'admin') };
  const brief = {
    token: (await ok('POST /v1/tokens', { name: 'b', role: 'read', expires: '2030-03-31' }, lasting)).secret,
  };
  expect(await ok('GET /v1/me', undefined, brief)).toMatchObject({ expires: '2030-03-31', company: null });
  nowMs += 1000;
  expect((await call('GET /v1/me', undefined, brief)).body).toMatchObject({
    status: 401,
    detail: expect.stringContaining('has expired'),
  });
  nowMs += 9999 * DAY_MS;
  await ok('GET /v1/me', undefined, lasting);
});
