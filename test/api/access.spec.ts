import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Authenticator } from '../../apps/service/api/guards/authenticator';
import { commandLine } from '../support/command-line';
import { operationsOf } from './openapi';
import { contract, january, served } from './served';

describe('with no token set up', () => {
  it('serves this machine, also its own page in a browser', async () => {
    const { ok, port } = await served();
    expect(await ok('GET /v1/me')).toEqual({
      name: 'localhost',
      role: 'admin',
      company: null,
      expires: null,
      open: true,
    });
    for (const host of [`localhost:${port}`, `[::1]:${port}`, '127.0.0.1']) {
      const headers = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
      await ok('POST /v1/contracts', [contract('C-1')], { headers });
    }
  });

  it('refuses other names, other sites and proxies, but not probes', async () => {
    const { call, ok } = await served();
    const foreign: Record<string, string>[] = [
      { host: 'billing.example' },
      { host: 'localhost.example' },
      { host: '127.0.0.1.example:8080' },
      { origin: 'https://site.example' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { 'x-forwarded-for': '192.0.2.1' },
    ];
    for (const headers of foreign) {
      // As a form would post it.
      const form = { headers: { ...headers, 'content-type': 'text/plain' } };
      expect([headers, (await call('POST /v1/readings', JSON.stringify(january('P')), form)).status]).toEqual([
        headers,
        403,
      ]);
      for (const path of ['/v1/contracts', '/%761/contracts', '/v1/openapi.json', '/v1/nothing']) {
        expect([path, (await call(`GET ${path}`, undefined, { headers })).status]).toEqual([path, 403]);
      }
      await ok('GET /health/live', undefined, { headers });
    }
    expect(await ok('GET /v1/points/P/summary')).toEqual({});
  });

  it('will not listen beyond loopback, unless it serves no API', async () => {
    const { status, stderr } = await commandLine().run('serve', '--host', '0.0.0.0', '--port', '0');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/loopback only.*elnota tokens create/)]);
    const { call } = await served({ env: { ELNOTA_ROLES: 'project' } });
    expect((await call('GET /v1/contracts')).status).toBe(404);
  });
});

describe('tokens', () => {
  it('are needed from the first one on, and revoking the last opens nothing', async () => {
    const { cli, call, ok, token } = await served();
    await ok('GET /v1/contracts');
    const secret = await token('Anna Exempel', 'read');
    const refused = await call('GET /v1/contracts');
    expect([refused.status, refused.headers['www-authenticate']]).toEqual([401, 'Bearer realm="elnota"']);
    const behindProxy = { token: secret, headers: { host: 'billing.example', 'x-forwarded-for': '192.0.2.1' } };
    expect(await ok('GET /v1/me', undefined, behindProxy)).toEqual({
      name: 'Anna Exempel',
      role: 'read',
      company: null,
      expires: null,
      open: false,
    });

    await cli.json('tokens', 'revoke', 'Anna Exempel');
    for (const instance of [{ call }, await served({ cli })]) {
      expect((await instance.call('GET /v1/me', undefined, { token: secret })).status).toBe(401);
      expect((await instance.call('GET /v1/me')).status).toBe(401);
    }
  });

  it('stay needed by an instance that listens widely, even if its store loses them', async () => {
    let isSetUp = true;
    const authenticator = new Authenticator({ haveBeenSetUp: async () => isSetUp } as any, { host: '0.0.0.0' } as any);
    await authenticator.onModuleInit();
    isSetUp = false;
    await expect(authenticator.identify({ host: 'localhost' })).rejects.toMatchObject({ kind: 'unauthorized' });
  });

  it('guard every route by role', async () => {
    const { call, ok, token } = await served();
    const may = { ingest: ['ingest'], read: ['read'], operate: ['ingest', 'read', 'operate'] };
    const tokens = await Promise.all(Object.keys(may).map((role) => token(role, role)));
    for (const { line: pattern, 'x-role': needed } of operationsOf(await ok('GET /v1/openapi.json'))) {
      // The unknown field stops a request that is let in.
      const line = `${pattern.replace(/{\w+}/g, 'x')}?unknown=1`;
      const statuses: number[] = [];
      for (const token of [undefined, 'elnota_0', ...tokens]) statuses.push((await call(line, '', { token })).status);
      const expected = Object.values(may).map((roles) => (needed === 'any' || roles.includes(needed) ? 400 : 403));
      expect([line, statuses]).toEqual([line, [401, 401, ...expected]]);
    }
  });

  it('let ingest only send readings, and read change nothing', async () => {
    const operations = operationsOf(await (await served()).ok('GET /v1/openapi.json'));
    const linesOf = (role: string) => operations.filter((one) => one['x-role'] === role).map(({ line }) => line);
    expect(linesOf('ingest')).toEqual(['POST /v1/readings']);
    expect(linesOf('read').filter((line) => !line.startsWith('GET'))).toEqual([]);
  });

  it('put their name on events, and leave no secret in the store or the log', async () => {
    const { cli, ok, token, logged } = await served();
    const secret = await token('head-end', 'ingest');
    await ok('POST /v1/readings', january('P'), { token: secret });

    const db = new Sqlite(cli.store, { readonly: true });
    expect(db.prepare('SELECT actor FROM events WHERE type = ?').pluck().all('ReadingsReceived')).toEqual(['head-end']);
    db.close();
    const folder = dirname(cli.store);
    for (const file of readdirSync(folder)) expect(readFileSync(join(folder, file)).includes(secret)).toBe(false);
    expect(logged).toContainEqual(expect.objectContaining({ route: '/v1/readings', status: 200, actor: 'head-end' }));
    expect(JSON.stringify(logged)).not.toContain(secret);
  });

  it('are managed over HTTP too, and a name is free again once revoked', async () => {
    const { cli, call, ok } = await served();
    const admin = { token: (await ok('POST /v1/tokens', { name: 'admin', role: 'admin' })).secret };
    const wanted = { name: 'erp/1', role: 'read' };
    const first = await ok('POST /v1/tokens', wanted, admin);
    expect((await call('POST /v1/tokens', wanted, admin)).body.detail).toMatch(/there is a token "erp\/1" already/);
    await ok('DELETE /v1/tokens/erp%2F1', undefined, admin);
    expect((await call('DELETE /v1/tokens/erp%2F1', undefined, admin)).status).toBe(404);
    const second = await ok('POST /v1/tokens', wanted, admin);

    expect((await call('GET /v1/me', undefined, { token: first.secret })).status).toBe(401);
    await ok('GET /v1/me', undefined, { token: second.secret });
    const listed = await cli.json('tokens', 'list');
    expect(await ok('GET /v1/tokens', undefined, admin)).toEqual(listed);
    expect(listed.map((row: any) => [row.name, row.createdBy, row.revokedBy])).toEqual([
      ['admin', 'localhost', null],
      ['erp/1', 'admin', 'admin'],
      ['erp/1', 'admin', null],
    ]);
  });
});
