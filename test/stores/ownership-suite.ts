import { PROJECTIONS } from '#elnota';
import { PERMANENT_TABLES, UNMARKED_TABLES } from '../../libs/event-store/sql/unmarked-tables';
import { commandLine } from '../support/command-line';
import { rawSql, stored } from '../support/raw-sql';
import { scratchPath } from '../support/scratch';
import { eventsOf, opener, saying, wholeLog } from './fixtures';
import { modelsOn, tallied, tally } from './tally';

export interface SharedDatabase {
  newAddress(): string;
  /** Runs statements as another application would, in a database that is created if it is absent. */
  run(address: string, statements: string): Promise<unknown>;
  /** Something that differs if the database has been changed. */
  state(address: string): Promise<unknown>;
  /** The type of a column of whole numbers in Elnota's tables. */
  integer: string;
}

export const theirTable = (name: string) =>
  `CREATE TABLE ${name} (id integer PRIMARY KEY); INSERT INTO ${name} VALUES (7);`;

const [customers, tallyTable] = [stored('customers'), stored('tally', [tally])];

/** Another address of the same database. */
const aliasOf = (address: string) =>
  address.includes('://') ? address.replace(/^postgres:/, 'postgresql:') : address.replace(/[^/]+$/, './$&');

/** Elnota leaves other applications' data alone, on either kind of database. */
export function describeOwnership({ newAddress, run, state, integer }: SharedDatabase) {
  describe("another application's data", () => {
    const open = opener();

    function releasedTable(name: string) {
      const isInteger = /^(id|events|format|last_position|position|revision|version)$/;
      const typeOf = (column: string) =>
        isInteger.test(column) && `${name}.${column}` !== 'checkpoint.position' ? integer : 'text';
      const columns = UNMARKED_TABLES[name]!.split(' ').map((column) => `${column} ${typeOf(column)} NOT NULL`);
      return `CREATE TABLE ${name} (${columns.join(', ')}${name === 'event_log' ? ', PRIMARY KEY (id)' : ''});`;
    }

    async function expectRefused(address: string, what: string, args = ['contracts', 'list'], store = address) {
      const before = await state(address);
      const { status, stderr } = await commandLine(store).run(...args);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`the ${what} was not made by Elnota`)]);
      expect(await state(address)).toEqual(before);
    }

    it.each([
      ...[customers, 'events', 'event_log', 'checkpoints', 'cursors', 'leases', 'tokens', 'log_import'].map((name) => [
        `table ${name}`,
        theirTable(name),
      ]),
      ['view events', 'CREATE VIEW events AS SELECT 1 AS id'],
      ['index tokens', `${theirTable('a')} CREATE INDEX tokens ON a (id)`],
      ['index events_by_stream_revision', `${theirTable('a')} CREATE INDEX events_by_stream_revision ON a (id)`],
    ])('is left as it was when it has the %s', async (what, statements) => {
      const address = newAddress();
      await run(address, statements);
      await expectRefused(address, what);
    });

    it('is left as it was when --read-models names it', async () => {
      const address = newAddress();
      await run(address, theirTable(customers));
      await expectRefused(address, `table ${customers}`, ['rebuild', '--read-models', address], commandLine().store);
    });

    it("is kept by a rebuild when it has been restored over one of Elnota's tables", async () => {
      const [address, cli] = [newAddress(), commandLine()];
      await cli.json('rebuild', '--read-models', address);
      await run(address, `DROP TABLE ${customers}; ${theirTable(customers)}`);
      await expectRefused(address, `table ${customers}`, ['rebuild', '--read-models', address], cli.store);
    });

    it('is kept when it takes a name while Elnota is running, or one that Elnota no longer uses', async () => {
      const readModels = newAddress();
      const { log, db } = await open({ store: commandLine().store, readModels });
      const models = modelsOn({ log, db });
      await models.catchUp();
      await run(readModels, `DROP TABLE ${tallyTable}; ${theirTable(tallyTable)}`);
      await expect(models.reset()).rejects.toMatchObject(saying(/the table tally_\w+ was not made by Elnota/));
      await modelsOn({ log, db }, { ...tally, version: 2 }).reset();
      expect(await rawSql(db, `SELECT * FROM ${tallyTable}`)).toEqual([{ id: 7 }]);
    });

    it("is told from the first release's tables, which have no mark", async () => {
      const store = newAddress();
      await run(store, `${Object.keys(UNMARKED_TABLES).map(releasedTable).join('')} ${theirTable('orders')}`);
      const { log, db } = await open({
        store,
        readModels: aliasOf(store),
      });
      await log.append(eventsOf('a', 1));
      expect(await modelsOn({ log, db }, ...PROJECTIONS, tally).read(tallied)).toEqual({ a: 1 });
      expect((await db.catalog()).ownTables).toEqual(expect.arrayContaining(PERMANENT_TABLES));
      expect(await rawSql(db, 'SELECT * FROM orders')).toEqual([{ id: 7 }]);
    });

    it("is kept in a column that has been added to the first release's log, which still opens", async () => {
      const store = newAddress();
      await run(store, `${releasedTable('events')} ALTER TABLE events ADD COLUMN exported text DEFAULT 'no'`);
      const { log } = await open({ store });
      await log.append(eventsOf('a', 1));
      expect(await wholeLog(log)).toEqual(eventsOf('a', 1));
      await commandLine(store).json('rebuild');
      await run(store, 'SELECT exported FROM events');
    });

    it("is kept in a column that has been added to the first release's read models, which are then left", async () => {
      const address = newAddress();
      await run(
        address,
        `${releasedTable('checkpoint')} INSERT INTO checkpoint VALUES (1, '', 'customers,due', '', 0, '')`,
      );
      await run(
        address,
        `${releasedTable('due')} ${releasedTable('customers')} ALTER TABLE customers ADD COLUMN note text`,
      );
      await commandLine().json('rebuild', '--read-models', address);
      await run(address, 'SELECT note FROM customers');
      await expect(run(address, 'SELECT * FROM due')).rejects.toBeDefined();
    });
  });

  describe('--read-models', () => {
    async function expectRefused(store: string, address: string, what: string) {
      const before = await state(address);
      for (const command of [['rebuild'], ['tokens', 'list']]) {
        const { status, stderr } = await commandLine(store).run(...command, '--read-models', address);
        expect([status, stderr]).toEqual([2, expect.stringContaining(`holds ${what} of another store`)]);
      }
      expect(await state(address)).toEqual(before);
    }

    it("is refused another store's log, but not its own under another name", async () => {
      const [own, other] = [commandLine(newAddress()), commandLine(newAddress())];
      for (const cli of [own, other]) await cli.json('rebuild');
      await expectRefused(own.store, other.store, 'the log');
      await own.json('rebuild', '--read-models', aliasOf(own.store));
    });

    it("is refused another store's read models, for a store in use and for a new one", async () => {
      const [own, other, readModels] = [commandLine(), commandLine(), newAddress()];
      await own.json('rebuild');
      await other.json('rebuild', '--read-models', readModels);
      for (const { store } of [own, commandLine()]) await expectRefused(store, readModels, 'the read models');
    });

    it('serves a backup of its own log after a rebuild, and a new store that the log is imported into', async () => {
      const [cli, backup, archive] = [commandLine(), scratchPath('backup.db'), scratchPath('log.jsonl')];
      const apart = ['--read-models', newAddress()];
      await cli.json('tokens', 'create', 'reader', '--role', 'read', ...apart);
      await cli.json('backup', backup, ...apart);
      await cli.json('log', 'export', archive, ...apart);
      await cli.json('tax', 'set', '--from', '2040-01', '40', ...apart);
      await commandLine(backup).json('rebuild', ...apart);
      const imported = commandLine();
      await imported.json('log', 'import', archive, ...apart);
      expect(await imported.json('tokens', 'list', ...apart)).toMatchObject([{ name: 'reader' }]);
    });
  });
}
