import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Conflict, StoreUnavailable } from '#event-store';
import { CannotSettle } from '#messaging';
import { problemSchema } from '../../apps/service/api/problems';
import { MAX_AT_ONCE } from '../../apps/service/api/guards/limits';
import { ExportLogHandler } from '../../libs/archive/export-log';
import { SettleHandler } from '../../libs/invoicing/runs/settle';
import { contract, january, served } from './served';

const JSON_TYPE = { 'content-type': 'application/json' };

let api: Awaited<ReturnType<typeof served>>;
beforeAll(async () => (api = await served()));

describe('a faulty request gets a problem that names the cause', () => {
  const large = JSON.stringify({ through: ' '.repeat(1 << 20) });
  it.each<[string, unknown, Record<string, string>, number, RegExp]>([
    ['GET /v1/contracts/C-9', undefined, {}, 404, /no contract "C-9"/],
    ['GET /v1/nothing', undefined, {}, 404, /no such route/],
    ['GET /contracts', undefined, {}, 404, /v1\/openapi/],
    ['POST /v1/readings', 'x', { 'content-type': ';' }, 415, /Content-Type/],
    ['GET /v1/settlements', undefined, {}, 405, /takes POST/],
    ['GET /v1/contracts/', undefined, {}, 400, /^contract: is empty/],
    // Fastify runs no hook and catches no error if it has no route of the method and cannot decode the path.
    ['OPTIONS /v1/contracts/%E5', undefined, {}, 405, /it takes GET/],
    ['GET /v1/contracts/%E5', undefined, {}, 400, /not a valid url/],
    [`GET /v1/contracts/${'x'.repeat(65)}`, undefined, {}, 400, /^contract: .*64/],
    ['GET /v1/contracts?limit=1001', undefined, {}, 400, /^limit: .*1000/],
    ['GET /v1/contracts?limit=many', undefined, {}, 400, /^limit: .*"many"/],
    ['GET /v1/contracts?after=%00', undefined, {}, 400, /^after: /],
    ['GET /v1/contracts?custmer=K-1', undefined, {}, 400, /^custmer: is not a known field/],
    ['GET /v1/contracts?point=a&point=b', undefined, {}, 400, /^point: .*a list/],
    ['GET /v1/documents?after=NONE-1', undefined, {}, 400, /^after: there is no document/],
    ['GET /v1/notices?open=yes', undefined, {}, 400, /^open: .*boolean/],
    ['POST /v1/settlements', undefined, {}, 400, /^through: is missing/],
    ['POST /v1/settlements', { through: '2025-13' }, {}, 400, /^through: must be a month/],
    ['POST /v1/settlements', { through: '2025-01', dryRun: true }, {}, 400, /^dryRun: is not a known field/],
    ['POST /v1/estimates?dryRun=true', {}, {}, 400, /"dryRun": .* in the body/],
    ['POST /v1/contracts/C-1/hold', { contract: 'C-2', reason: 'x' }, {}, 400, /^contract: is given by the path/],
    ['POST /v1/settlements', [], {}, 400, /must be a JSON object/],
    ['POST /v1/settlements', '{"through":', JSON_TYPE, 400, /^the body: is not JSON/],
    ['POST /v1/settlements', Buffer.from('{"through":"å"}', 'latin1'), JSON_TYPE, 400, /not UTF-8/],
    ['POST /v1/settlements', '{"through":"2025-01"}', { 'content-type': 'text/plain' }, 415, /application\/json/],
    ['POST /v1/settlements', large, { ...JSON_TYPE, connection: 'keep-alive' }, 413, /1 MiB/],
    ['POST /v1/settlements', large, { 'transfer-encoding': 'chunked', connection: 'keep-alive' }, 413, /1 MiB/],
    ['POST /v1/settlements', gzipSync(large), { 'content-encoding': 'gzip' }, 413, /1 MiB/],
    ['POST /v1/readings', 'plain', { 'content-encoding': 'gzip' }, 400, /cannot be read/],
    ['POST /v1/readings', 'x', { 'content-encoding': 'br' }, 415, /gzip/],
    ['POST /v1/readings', '--x--', { 'content-type': 'multipart/form-data; boundary=x' }, 415, /not a form/],
    ['POST /v1/readings', january('P'), { 'idempotency-key': '' }, 400, /^Idempotency-Key: is empty/],
    ['POST /v1/readings', { ...january('P'), resolution: 'PT7M' }, {}, 400, /resolution/],
    ['POST /v1/contracts', [contract('C-1'), { ...contract('C-2'), from: 'May' }], {}, 400, /^item 2.*from: /],
  ])('%#: %s', async (line, sent, headers, status, cause) => {
    const answer = await api.call(line, sent, { headers });
    expect(problemSchema.parse(answer.body)).toMatchObject({ status, detail: expect.stringMatching(cause) });
    expect([answer.status, answer.headers['content-type']]).toEqual([status, expect.stringMatching(/problem\+json/)]);
  });
});

it('gives a problem the code of its first fault, and each fault its code and path', async () => {
  const { body } = await api.call('POST /v1/approvals', { approvals: [{ period: 'May' }], dryRun: true });
  expect(body.code).toBe('missing');
  expect(body.errors).toEqual([
    { code: 'missing', path: ['approvals', 0, 'contract'], detail: body.problems[0] },
    { code: 'invalid', path: ['approvals', 0, 'period'], detail: body.problems[1] },
    { code: 'unknown-field', path: ['dryRun'], detail: 'dryRun: is not a known field' },
  ]);
  expect((await api.call('GET /v1/me', undefined, { token: 'wrong' })).body.code).toBe('unauthorized');
});

it('does no work for HEAD', async () => {
  const { status, headers } = await api.call('HEAD /v1/log');
  expect([status, headers.allow, headers['cache-control']]).toEqual([405, 'GET', 'no-store']);
  expect((await api.call('HEAD /health/live')).status).toBe(200);
});

it.each([
  [new StoreUnavailable('db.internal is down'), 503, 'store-unavailable', 'try again later'],
  [new CannotSettle('the ledger lacks SKARA-7'), 503, 'cannot-settle', 'the ledger lacks SKARA-7'],
  [new Conflict('db.internal'), 409, 'conflict', 'send the request again'],
  [new Error('db.internal is odd'), 500, 'failed', "the service's log has the cause, under this instance"],
])('tells the client no more than it should of %s', async (error, status, code, detail) => {
  jest.spyOn(SettleHandler.prototype, 'execute').mockRejectedValueOnce(error);
  const { body } = await api.call('POST /v1/settlements', { through: '2025-01' });
  expect(body).toMatchObject({ status, code, detail });
  const lines = api.logged.filter(({ instance }) => instance === body.instance);
  expect(lines.some(({ msg }) => msg.includes(error.message))).toBe(status >= 500);
});

it('cuts off a download that fails halfway, so that nobody takes it for whole', async () => {
  let fail!: (error: Error) => void;
  jest.spyOn(ExportLogHandler.prototype, 'execute').mockImplementationOnce(async ({ write }) => {
    await write('{}\n');
    return new Promise((_, reject) => (fail = reject));
  });
  const response = await fetch(`http://127.0.0.1:${api.port}/v1/log`);
  fail(new Error('the disk is gone'));
  await expect(response.text()).rejects.toThrow('terminated');
  expect(JSON.stringify(api.logged)).toContain('the disk is gone');
});

it('keeps any id whole in a path and in a cursor, and out of the log', async () => {
  const ids = ['a/b', 'a%2Fb', '50%', 'a b+c', '?#&;=', '<script>', 'a\\b', '007', 'Å', '€'.repeat(64), '.', '..'];
  const { ok, port, logged } = await served();
  await ok(
    'POST /v1/contracts',
    ids.map((id) => contract(id)),
  );
  for (const id of ids) {
    // Clients fold a segment of dots away, however it is encoded. An id is trimmed, so a space protects it.
    const segment = encodeURIComponent(/^\.\.?$/.test(id) ? ` ${id}` : id);
    expect(await (await fetch(`http://127.0.0.1:${port}/v1/contracts/${segment}`)).json()).toMatchObject({ id });
  }
  const seen: string[] = [];
  for (let after = ''; after !== null;) {
    const page = await ok(`GET /v1/contracts?${new URLSearchParams({ after, limit: '1' })}`);
    seen.push(...page.items.map(({ id }: any) => id));
    after = page.next;
  }
  expect(seen.sort()).toEqual(ids.toSorted());
  expect(JSON.stringify(logged)).not.toMatch(/script/);
});

describe('limits', () => {
  it("count each token's requests by the minute", async () => {
    let nowMs = Date.parse('2025-03-01T12:00:45Z');
    const { call, token } = await served({ env: { ELNOTA_HTTP_RATE: '2' }, clock: () => nowMs });
    const [one, other] = [await token('one', 'read'), await token('other', 'read')];
    const statuses = async (...tokens: string[]) => {
      const answers = [];
      for (const token of tokens) answers.push(await call('GET /v1/me', undefined, { token }));
      return answers.map(({ status, headers }) => (status === 429 ? `wait ${headers['retry-after']}` : status));
    };
    expect(await statuses('wrong', 'wrong', 'wrong')).toEqual([401, 401, 'wait 15']);
    expect(await statuses(one, one, one, other)).toEqual([200, 200, 'wait 15', 200]);
    nowMs += 15_000;
    expect(await statuses(one)).toEqual([200]);
  });

  it('hold back a client with too many under way, and store nothing of uploads that are cut off', async () => {
    const { call, ok, port } = await served();
    const uploads = Array.from({ length: MAX_AT_ONCE }, () =>
      request({ host: '127.0.0.1', port, method: 'POST', path: '/v1/readings', agent: false }).on('error', () => {}),
    );
    await Promise.all(
      uploads.map((upload) => (upload.write(`${JSON.stringify(january('P'))}\n`), once(upload, 'socket'))),
    );
    const until = async (status: number) => {
      while ((await call('GET /v1/me')).status !== status) await sleep(20);
    };
    await until(429);
    for (const upload of uploads) upload.destroy();
    await until(200);
    expect(await ok('GET /v1/points/P/summary')).toEqual({});
  });
});
