import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { sha256 } from '#event-store';
import { commandLine } from '../support/command-line';
import { scratchPath } from '../support/scratch';
import { describeOwnership, theirTable } from './ownership-suite';

const run = async (path: string, statements: string) => new Sqlite(path).exec(statements).close();
const state = async (path: string) => [sha256(readFileSync(path)), readdirSync(dirname(path))];

describeOwnership({ newAddress: () => scratchPath('shop.db'), run, state, integer: 'INTEGER' });

describe("another application's SQLite file", () => {
  it.each([
    ['--store', 'shop.db', (file: string) => ['--store', file]],
    ['--read-models', 'shop.db', (file: string) => ['--store', `${file}.log`, '--read-models', file]],
    ["the name of the log's second file", 'shop-models', (file: string) => ['--store', file.slice(0, -7)]],
  ])('is refused as %s though no name clashes, and no file is created', async (_, name, flags) => {
    const file = scratchPath(name);
    await run(file, `PRAGMA user_version = 12; ${theirTable('orders')}`);
    const before = await state(file);
    const { status, stderr } = await commandLine().run('contracts', 'list', ...flags(file));
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${file}: the table orders was not made by Elnota`)]);
    expect(stderr).not.toContain('delete it');
    expect(await state(file)).toEqual(before);
  });

  it('is recognised by a name in another case, before the read models get a file', async () => {
    const [{ store, json, run: elnota }, readModels] = [commandLine(), scratchPath('models.db')];
    await json('contracts', 'list');
    await run(store, theirTable('Tokens'));
    expect((await elnota('contracts', 'list')).stderr).toContain('the table tokens was not made by Elnota');
    const other = scratchPath('shop.db');
    await run(other, theirTable('orders'));
    expect((await commandLine(other).run('contracts', 'list', '--read-models', readModels)).status).toBe(2);
    expect(existsSync(readModels)).toBe(false);
  });
});

it("refuses another store's second file as --read-models, and names that store", async () => {
  const other = commandLine();
  await other.json('rebuild');
  const models = `${other.store}-models`;
  const before = await state(models);
  const { status, stderr } = await commandLine().run('rebuild', '--read-models', models);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`the read models of another store, ${other.store}:`)]);
  expect(await state(models)).toEqual(before);
});

it('drops only read models from a second file that was made from another log', async () => {
  const { store, json } = commandLine();
  const models = `${store}-models`;
  await json('tokens', 'create', 'reader', '--role', 'read', '--read-models', models);
  await run(models, theirTable('orders'));
  await json('contracts', 'list');
  expect(await json('tokens', 'list', '--read-models', models)).toMatchObject([{ name: 'reader' }]);
  const db = new Sqlite(models);
  expect(db.prepare('SELECT * FROM orders').all()).toEqual([{ id: 7 }]);
  db.close();
});
