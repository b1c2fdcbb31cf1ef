import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { BackUp, ImportLog } from '#archive';
import { Rebuild } from '#audit';
import { openStore } from '#elnota';
import { Cursors } from '#event-store';
import { KurrentStandIn } from '../stores/kurrent-stand-in';
import { commandLine } from '../support/command-line';
import { clerk } from '../support/grid';
import { CutOff, cutOffAt } from '../support/meddled';
import { stored } from '../support/raw-sql';
import { scratchFile, scratchPath } from '../support/scratch';
import { auditOf, corrected, skara, withSql } from './stores';

/** A store with a correction and an erased customer, and its log as a file. */
async function exported() {
  const desk = await corrected();
  for (const name of ['Borta AB', 'Borta Igen AB']) {
    await desk.contracts(
      skara({ id: 'D', meteringPoint: 'Q', cancelled: true, customer: { id: 'L', name, business: true } }),
    );
  }
  await desk.json('customers', 'erase', 'L');
  const file = scratchPath('log.jsonl');
  const ending = await desk.json('log', 'export', file);
  return { ...desk, file, ending, text: readFileSync(file, 'utf8') };
}

const countEvents = (path: string) => withSql(path, (db) => db.prepare('SELECT count(*) FROM events').pluck().get());

describe('the log as a file', () => {
  test('comes back from a new store byte for byte, and bills nothing again', async () => {
    const { file, text, ending, json } = await exported();
    const copy = commandLine();
    expect(await copy.json('log', 'import', file)).toEqual(ending);
    expect((await copy.run('log', 'export')).stdout).toBe(text);
    expect(await copy.json('verify', '--seal', ending.seal)).toMatchObject({ ok: true, seal: ending.seal });
    expect(await copy.json('settle', '--through', '2025-02')).toMatchObject({ issued: 0 });
    expect(await copy.json('invoices', 'list')).toEqual(await json('invoices', 'list'));
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test('moves to KurrentDB, and back in a backup', async () => {
    const { file, text } = await exported();
    const standIn = new KurrentStandIn();
    await standIn.start();
    try {
      const [server, models] = [commandLine(standIn.url), ['--read-models', scratchPath('models.db')]];
      await server.json('log', 'import', file, ...models);
      expect(await server.json('verify', ...models)).toMatchObject({ ok: true, documents: 4 });
      const backup = commandLine();
      expect(await server.json('backup', backup.store, ...models)).toMatchObject({ holds: 'log' });
      expect((await backup.run('log', 'export')).stdout).toBe(text);
    } finally {
      await standIn.stop();
    }
  });

  const lines = (change: (all: string[]) => string[]) => (text: string) =>
    change(text.trimEnd().split('\n')).join('\n');

  test.each([
    [
      'an edit',
      (text: string) => text.replace('4481000', '4482000'),
      'readings-2025-02-P, event 1: does not match its hash',
    ],
    ['a line removed', lines((all) => all.toSpliced(2, 1)), 'prices, event 1: is missing'],
    ['the last event removed', lines((all) => all.toSpliced(-2, 1)), 'not those that its ending seals'],
    ['no ending', lines((all) => all.slice(0, -1)), 'has no ending'],
    ['half a line', (text: string) => text.slice(0, 500), 'line 2: is not JSON'],
    ['a field missing', (text: string) => text.replace('"actor":"elnota",', ''), 'line 2: actor: is missing'],
    ['two logs', (text: string) => text + text, 'follows the ending'],
    ['a newer format', (text: string) => text.replace('"format":2', '"format":3'), 'needs a newer Elnota'],
    ['something else', () => '[1, 2]', 'line 1: is not the start of a file from `elnota log export`'],
    ['an endless line', () => 'x'.repeat(6 << 20), 'a line of more than 4 MiB'],
  ])('is refused whole with %s', async (_, change, cause) => {
    const copy = commandLine();
    const { status, stderr } = await copy.run(
      'log',
      'import',
      scratchFile('bad.jsonl', change((await exported()).text)),
    );
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(cause) });
    expect(stderr).toContain('bad.jsonl: ');
    expect(countEvents(copy.store)).toBe(0);
  });

  test('is refused by a store with another log, and extends one that has its start', async () => {
    const desk = await exported();
    const [other, copy] = [commandLine(), commandLine()];
    await other.json('tariffs', 'list');
    expect(await other.run('log', 'import', desk.file)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('a new store'),
    });
    await copy.json('log', 'import', desk.file);
    await desk.steady('2025-03', '2025-03', { activeImport: 100 });
    const { stdout } = await desk.run('log', 'export');
    await copy.json('log', 'import', scratchFile('later.jsonl', stdout));
    expect((await copy.run('log', 'export')).stdout).toBe(stdout);
  });

  test("is refused by a copy in which a customer's details have gone another way", async () => {
    const [desk, copy] = [await exported(), commandLine()];
    const named = (name: string) => skara({ customer: { id: 'K', name, business: true } });
    await copy.json('log', 'import', desk.file);
    await copy.json('contracts', 'import', scratchFile('here.json', [named('Här AB')]));
    await desk.contracts(named('Där AB'));
    const later = scratchFile('later.jsonl', (await desk.run('log', 'export')).stdout);
    expect(await copy.run('log', 'import', later)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('a new store'),
    });
  });

  test.each([0, 1])('an import that is cut off at write %i is known, and completed by the next', async (write) => {
    const { file, text } = await exported();
    const copy = commandLine();
    const store = await openStore({ store: copy.store, clock: Date.now, bare: true });
    const { commands } = await auditOf(cutOffAt(store, write));
    await expect(commands.execute(new ImportLog(() => [Buffer.from(text)], clerk))).rejects.toThrow(CutOff);
    await store.close();
    expect((await copy.json('verify')).findings).toContainEqual({
      fault: 'unfinished',
      text: expect.stringContaining('log import'),
    });
    expect(await copy.run('backup', scratchPath('half.db'))).toMatchObject({ status: 1 });
    expect(await copy.run('settle', '--through', '2025-02')).toMatchObject({ status: 1 });
    await copy.json('log', 'import', file);
    expect((await copy.run('log', 'export')).stdout).toBe(text);
  });
});

describe('a backup', () => {
  test('is the store as it was when it began, whatever is written meanwhile', async () => {
    const desk = await corrected();
    await new Cursors(desk.store).set('publisher', 'here');
    const { seal } = await desk.json('verify');
    const copy = commandLine();
    const progress = jest.fn(() => void withSql(desk.path, "UPDATE cursors SET value = value || ' '"));
    const { commands } = await auditOf(desk.store);
    await commands.execute(new BackUp({ from: desk.path, to: copy.store }, { ...clerk, progress }));
    expect(progress).toHaveBeenCalled();
    expect(readdirSync(dirname(copy.store))).toEqual(['elnota.db']);
    expect(await copy.json('verify')).toMatchObject({ ok: true, seal });
    expect(withSql(copy.store, (db) => db.prepare('SELECT value FROM cursors').pluck().get())).toBe('"here"');
  });

  test('overwrites nothing, and needs a store and a folder', async () => {
    const { run, path } = await corrected();
    const refused = (cause: string) => ({ status: 2, stderr: expect.stringContaining(cause) });
    expect(await run('backup', path)).toMatchObject(refused('exists already'));
    expect(await run('backup', `${scratchPath('none')}/copy.db`)).toMatchObject(refused('its folder does not exist'));
    expect(await commandLine().run('backup', scratchPath('copy.db'))).toMatchObject(refused('there is no store'));
  });
});

describe('a rebuild', () => {
  test('mends damaged read models, and keeps cursors', async () => {
    const { json, path, store } = await corrected();
    const documents = await json('invoices', 'list');
    await new Cursors(store).set('publisher', 'here');
    withSql(`${path}-models`, `DELETE FROM ${stored('ledger_entries')}; DROP TABLE ${stored('hours')}`);
    expect(await json('rebuild')).toEqual({ events: countEvents(path) });
    expect(await json('invoices', 'list')).toEqual(documents);
    expect(await new Cursors(store).get('publisher')).toBe('here');
  });

  test.each([0, 1])('that is cut off at write %i leaves a store that works', async (write) => {
    const { json, store } = await corrected();
    const documents = await json('invoices', 'list');
    const { commands } = await auditOf(cutOffAt(store, write));
    await expect(commands.execute(new Rebuild(clerk))).rejects.toThrow(CutOff);
    expect(await json('settle', '--through', '2025-02')).toMatchObject({ issued: 0 });
    expect(await json('invoices', 'list')).toEqual(documents);
  });
});
