import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '#event-store';
import { rawSql } from '../support/raw-sql';
import { contract, january, served } from './served';

const ASYNC = { prefer: 'respond-async' };

async function ended({ ok }: Awaited<ReturnType<typeof served>>, location: string, options = {}) {
  for (; ; await sleep(50)) {
    const job = await ok(`GET ${location}`, undefined, options);
    if (job.state !== 'running') return job;
  }
}

it('starts a run as a job, which its own token can follow on any instance', async () => {
  const one = await served();
  await one.ok('POST /v1/contracts', [contract('C'), contract('D')]);
  await one.ok('POST /v1/readings', january('C'));
  const two = await served({ cli: one.cli });
  const [anna, bo] = [{ token: await one.token('anna', 'operate') }, { token: await one.token('bo', 'admin') }];
  const started = await one.call('POST /v1/settlements', { through: '2025-01' }, { ...anna, headers: ASYNC });
  expect(started).toMatchObject({ status: 202, body: { request: 'POST /v1/settlements' } });
  const { location } = started.headers;
  expect(await ended(two, location, anna)).toMatchObject({
    state: 'done',
    progress: { what: expect.any(String) },
  });
  expect(await two.ok(`GET ${location}/answer`, undefined, anna)).toMatchObject({
    issued: 1,
    held: [{ contract: 'D' }],
  });
  expect((await two.call(`GET ${location}`, undefined, bo)).status).toBe(404);
});

it('answers for a job that has failed as its request would have, and knows one whose instance is gone', async () => {
  const api = await served();
  const { headers } = await api.call('POST /v1/settlements', { through: '2025-01', contract: 'X' }, { headers: ASYNC });
  expect((await ended(api, headers.location)).state).toBe('failed');
  expect(await api.call(`GET ${headers.location}/answer`)).toMatchObject({
    status: 404,
    body: { detail: 'there is no contract "X"' },
  });

  const { log, db, modelsDb } = await connect({ store: api.cli.store });
  await db.write((sql) => rawSql(sql, 'UPDATE jobs SET status = 0, heard_ms = heard_ms - 31000'));
  await Promise.all([modelsDb.close(), log.close()]);
  expect((await api.ok(`GET ${headers.location}`)).state).toBe('interrupted');
  expect((await api.call(`GET ${headers.location}/answer`)).body.code).toBe('nothing-to-do');
});

it('counts all that a run holds and previews, and lists no more than is asked for', async () => {
  const { ok } = await served();
  await ok(
    'POST /v1/contracts',
    ['C', 'D', 'E'].map((id) => contract(id)),
  );
  await ok(
    'POST /v1/readings',
    ['C', 'D'].map((point) => january(point)),
  );
  expect(await ok('GET /v1/settlements/preview?through=2025-02&limit=1')).toMatchObject({
    issued: 2,
    held: [{ contract: 'C', period: '2025-02' }],
    heldCount: 4,
    previews: [{ contract: 'C', period: '2025-01' }],
    previewCount: 2,
  });
});
