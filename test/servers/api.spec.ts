import { contract, january, served } from '../api/served';
import { commandLine } from '../support/command-line';
import { newDatabaseUrl } from './postgres-databases';

it('shares tokens, idempotency keys and the feed between two instances on PostgreSQL', async () => {
  const cli = commandLine(newDatabaseUrl());
  const [one, other] = await Promise.all([served({ cli }), served({ cli })]);
  const admin = { token: await one.token('admin', 'admin') };
  const onBoth = (...request: Parameters<typeof one.call>) =>
    Promise.all([one.call(...request), other.call(...request)]);

  const created = await onBoth('POST /v1/tokens', { name: 'clerk', role: 'operate' }, admin);
  expect(created.map(({ status }) => status).sort()).toEqual([200, 400]);
  const clerk = { token: created.find(({ status }) => status === 200)!.body.secret };

  await one.ok('POST /v1/contracts', [contract('C-1')], clerk);
  const sent = await onBoth('POST /v1/readings', january('C-1'), { ...clerk, headers: { 'idempotency-key': '1' } });
  expect(sent.filter(({ body }) => body.files[0].outcome === 'imported')).toHaveLength(1);
  await onBoth('POST /v1/settlements', { through: '2025-01' }, clerk);
  await cli.json('rebuild');
  const feeds = await onBoth('GET /v1/documents', undefined, clerk);
  expect(feeds.map(({ body }) => [body.items.length, body.cursor])).toEqual(Array(2).fill([1, 'SKARA-1']));

  await one.ok('DELETE /v1/tokens/clerk', undefined, admin);
  expect((await other.call('GET /v1/me', undefined, clerk)).status).toBe(401);
});
