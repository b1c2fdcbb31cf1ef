/** A SQLite store's second file, and the thread that projects into it. */
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { PROJECTIONS } from '#elnota';
import { appendInParts, connect, Store } from '#event-store';
import { ProjectorThread } from '../../libs/elnota/projector-thread';
import { served } from '../api/served';
import { commandLine } from '../support/command-line';
import { contract, grid } from '../support/grid';
import { rawSql, stored } from '../support/raw-sql';
import { scratchFile, scratchPath } from '../support/scratch';
import { eventsOf, gate, saying, upTo } from './fixtures';

async function withContract(id = 'C', cli = commandLine()) {
  await cli.json(
    'contracts',
    'import',
    scratchFile('contracts.json', [contract('gotene/16a', { id, meteringPoint: id })]),
  );
  const ids = async () => (await cli.json('contracts', 'list')).map((one: { id: string }) => one.id);
  return { ...cli, ids, models: `${cli.store}-models` };
}

describe('the file of read models', () => {
  it("is built again when it is deleted, with the log's permissions", async () => {
    const { store, models, ids } = await withContract();
    rmSync(models);
    chmodSync(store, 0o660);
    expect(await ids()).toEqual(['C']);
    expect(statSync(models).mode & 0o777).toBe(0o660);
  });

  it('is not taken over by a new store in the place of a deleted one', async () => {
    const { store, ids } = await withContract();
    rmSync(store);
    expect(await ids()).toEqual([]);
  });

  it('lies beside the log whichever link leads there', async () => {
    const [{ store }, link] = [await withContract(), scratchPath('link.db')];
    symlinkSync(store, link);
    expect(await (await withContract('D', commandLine(link))).ids()).toEqual(['C', 'D']);
    expect(existsSync(`${link}-models`)).toBe(false);
  });

  it.each([
    ['is no database', (bytes: Buffer) => bytes.fill('not a database')],
    ['has lost its later pages', (bytes: Buffer) => bytes.fill(0xff, 5 * 16384)],
  ])('is named when it %s, which stops no verification or backup, and is mended by a rebuild', async (_, damage) => {
    const { models, run, json, ids } = await withContract();
    writeFileSync(models, damage(readFileSync(models)));
    const cause = /\.db-models is damaged.*`elnota rebuild` builds again/;
    expect((await run('contracts', 'list')).stderr).toMatch(cause);
    const verified = await run('verify');
    expect([verified.status, verified.stdout]).toEqual([3, expect.stringMatching(cause)]);
    await json('backup', scratchPath('backup.db'));
    await json('rebuild');
    expect([await ids(), (await run('verify')).status]).toEqual([['C'], 0]);
  });

  it('fails every read and readiness when it is deleted under a service', async () => {
    const cli = await withContract();
    const { call } = await served({ cli, env: { ELNOTA_ROLES: 'api,project' } });
    rmSync(cli.models);
    const problem = async () => (await call('GET /health/ready')).body.problems.store;
    while (!/deleted/.test(await problem())) await sleep(100);
    expect(await problem()).toMatch(/-models has been deleted or replaced while it was in use: start Elnota again/);
    expect((await call('GET /v1/contracts')).status).toBe(503);
  });

  it("is built again beside a backup that is put in the log's place, which checking it has left as it was", async () => {
    const [cli, backup] = [await withContract(), scratchPath('backup.db')];
    await cli.json('backup', backup);
    const bytes = readFileSync(backup);
    chmodSync(backup, 0o440);
    expect((await commandLine(backup).run('verify')).status).toBe(0);
    expect(readFileSync(backup).equals(bytes)).toBe(true);
    expect(statSync(`${backup}-models`).mode & 0o777).toBe(0o640);

    await withContract('D', cli);
    writeFileSync(cli.store, bytes);
    expect((await cli.run('verify')).status).toBe(0);
    expect(await cli.ids()).toEqual(['C']);
  });

  it('stops commands beside its own log if that has lost events, until it is rebuilt', async () => {
    const [cli, older] = [await withContract(), scratchPath('older.db')];
    copyFileSync(cli.store, older);
    await withContract('D', cli);
    copyFileSync(older, cli.store);
    expect((await cli.run('contracts', 'list')).stderr).toContain('which this log lacks');
    await cli.json('rebuild');
    expect(await cli.ids()).toEqual(['C']);
  });
});

describe('the thread that projects', () => {
  const opened: { close(): Promise<void> }[] = [];
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));

  async function aside(store: string, threadsStore = store) {
    const own = new Store(
      await connect({ store }),
      Date.now,
      PROJECTIONS,
      new ProjectorThread({ store: threadsStore }),
    );
    const models = own.readModels;
    opened.push(own);
    models.projectInBackground();
    return models;
  }

  it('has projected all that was appended before a read, and reports its progress', async () => {
    const one = await grid();
    const models = await aside(one.path);
    await models.catchUp();
    await one.steady('2025-01', '2025-03', { activeImport: 1 });
    const progress = jest.fn();
    expect(await models.read((sql) => rawSql(sql, `SELECT point FROM ${stored('hours')}`), progress)).toHaveLength(3);
    expect(progress.mock.calls).toEqual([['events projected', 3]]);
  }, 60_000);

  it('ends the wait of a caller that throws from its progress, and goes on for the next', async () => {
    const one = await grid();
    const models = await aside(one.path);
    await models.catchUp();
    await one.steady('2025-01', '2025-01', { activeImport: 1 });
    const stop = () => {
      throw new Error('stopping');
    };
    await expect(models.catchUp(stop)).rejects.toThrow('stopping');
    expect(await models.catchUp()).toBe(0);
  }, 60_000);

  it('stops within a long catch-up however many have asked for it, and fails those who wait', async () => {
    const one = await grid();
    await appendInParts(one.store.log, [eventsOf('long', ...upTo(50_000))]);
    const models = await aside(one.path);
    const started = gate();
    const waiting = models.catchUp(started.open);
    for (let count = 0; count < 200; count++) models.projectInBackground();
    await started.opened;
    await Promise.all([expect(waiting).rejects.toThrow(/closing|ended/), models.stop()]);
    expect(Number(await models.position())).toBeLessThan(50_000);
    await expect(models.catchUp()).rejects.toThrow('the store is closing');
  }, 60_000);

  it('hands its fault to the caller, and tries again at the next call', async () => {
    const other = scratchFile('other.db', 'not a database'.repeat(100));
    const models = await aside(scratchPath('elnota.db'), other);
    await expect(models.catchUp()).rejects.toMatchObject(saying(/cannot open the store/));
    rmSync(other);
    expect(await models.catchUp()).toBe(0);
  }, 60_000);
});
