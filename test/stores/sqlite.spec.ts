import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { hashOf } from '#event-store';
import { scratchFile, scratchPath } from '../support/scratch';
import { describeDatabase } from './database-suite';
import { eventsOf, opener, runWriter, wholeLog } from './fixtures';
import { describeLog } from './log-suite';
import { describeReadModels } from './read-models-suite';
import { modelsOn, tallied } from './tally';

const newAddress = () => ({ store: scratchPath('elnota.db') });

describeLog({
  newAddress,
  setFormat: async ({ store }, format) => new Sqlite(store).exec(`UPDATE event_log SET format = ${format}`).close(),
  formatOf: async ({ store }) => new Sqlite(store).prepare('SELECT format FROM event_log').pluck().get(),
});
describeReadModels(newAddress);
describeDatabase(newAddress);

describe('SQLite', () => {
  const open = opener();

  it('says when the file cannot grow, keeps all that it acknowledged, and goes on once there is room', async () => {
    const address = newAddress();
    const failure = await runWriter(address, 100, 100_000, 'ulimit -f 2000;').catch((error) => error);
    expect(failure.stderr).toContain(`unavailable: cannot write to ${address.store}`);
    const acknowledged = failure.stdout.trim().split('\n').length;
    expect(acknowledged).toBeGreaterThan(3);
    await runWriter(address, 1);
    const { log, db } = await open(address);
    const events = await wholeLog(log);
    expect(events.map((event, at) => hashOf(event, events[at - 1]?.hash ?? ''))).toEqual(
      events.map(({ hash }) => hash),
    );
    expect(await tallied(modelsOn({ log, db }).db)).toEqual({ shared: acknowledged + 1 });
  });

  it.each([
    ['beside the log', undefined],
    ['apart', 'models.db'],
  ])('leaves no truncated text in its files, with the read models %s', async (_, name) => {
    const address = { ...newAddress(), readModels: name && scratchPath(name) };
    const { log, db } = await open(address);
    const folder = dirname(address.store);
    const isInFiles = () =>
      readdirSync(folder).some((file) => readFileSync(join(folder, file)).includes('Exempelgatan'));
    await log.append(eventsOf('customer', 'Exempelgatan 1', 'erased'));
    expect(isInFiles()).toBe(true);
    await log.truncate('customer', 1);
    await db.purge();
    expect(isInFiles()).toBe(false);
  });

  it('names a file that is no store, and leaves it alone', async () => {
    const store = scratchFile('contracts.json', '[]'.repeat(100));
    await expect(open({ store })).rejects.toThrow(/cannot open the store .*contracts.json: .*file is not a database/);
    expect(readFileSync(store, 'utf8')).toBe('[]'.repeat(100));
  });
});
