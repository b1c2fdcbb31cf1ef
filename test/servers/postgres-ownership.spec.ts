import { opener } from '../stores/fixtures';
import { describeOwnership, theirTable } from '../stores/ownership-suite';
import { commandLine } from '../support/command-line';
import { contract } from '../support/grid';
import { stored } from '../support/raw-sql';
import { scratchFile } from '../support/scratch';
import { databaseOf, newDatabaseUrl, runSql, serverUrl } from './postgres-databases';

async function run(url: string, statements: string) {
  const name = databaseOf(url);
  const { rowCount } = await runSql(serverUrl(), `SELECT FROM pg_database WHERE datname = '${name}'`);
  if (rowCount === 0) await runSql(serverUrl(), `CREATE DATABASE ${name}`);
  return runSql(url, statements);
}

/** Every object of the schema `public` by its id, which a drop would change, and the rows of each table. */
async function state(url: string) {
  const rows = "CASE relkind WHEN 'r' THEN query_to_xml(format('TABLE public.%I', relname), true, false, '') END";
  const query = `SELECT oid, relname, ${rows} FROM pg_class WHERE relnamespace = 'public'::regnamespace ORDER BY oid`;
  return (await runSql(url, query)).rows;
}

const withPath = (url: string, path: string) => `${url}?options=${encodeURIComponent(`-c search_path=${path}`)}`;
const contracts = () => scratchFile('contracts.json', [contract('gotene/16a')]);

describeOwnership({ newAddress: newDatabaseUrl, run, state, integer: 'bigint' });

describe('a shared PostgreSQL database', () => {
  const open = opener();

  it('is worked in through the first schema of the search path alone', async () => {
    const url = newDatabaseUrl();
    const theirs = [stored('customers'), 'events', 'event_log', 'checkpoints', 'cursors', 'tokens', 'log_import'];
    await run(url, `CREATE SCHEMA elnota; ${theirs.map(theirTable).join('')}`);
    const before = await state(url);
    const { json } = commandLine(withPath(url, 'elnota,public'));
    await json('contracts', 'import', contracts());
    await json('rebuild');
    await json('verify');
    expect(await json('tokens', 'list')).toEqual([]);
    expect(await json('contracts', 'list')).toMatchObject([{ id: 'C' }]);
    expect((await runSql(url, `SELECT name FROM elnota.${stored('customers')}`)).rowCount).toBe(1);
    expect(await state(url)).toEqual(before);
  });

  it('gets no new log in front of one that is further down the search path', async () => {
    const url = newDatabaseUrl();
    await commandLine(url).json('contracts', 'import', contracts());
    await run(url, 'CREATE SCHEMA elnota');
    const { status, stderr } = await commandLine(withPath(url, 'elnota,public')).run('contracts', 'list');
    expect([status, stderr]).toEqual([2, expect.stringContaining('schema public holds an Elnota log')]);
    expect(await commandLine(withPath(url, 'public,elnota')).json('contracts', 'list')).toHaveLength(1);
    expect(await commandLine(withPath(url, 'elnota')).json('contracts', 'list')).toEqual([]);
  });

  it.each([
    ['type cursors', "CREATE TYPE cursors AS ENUM ('a')"],
    [`sequence ${stored('series')}`, `CREATE SEQUENCE ${stored('series')}`],
  ])('is refused for its %s', async (what, statement) => {
    const url = newDatabaseUrl();
    await run(url, statement);
    expect((await commandLine(url).run('contracts', 'list')).stderr).toContain(`the ${what} was not made by Elnota`);
  });

  it('is not rebuilt under the views that others have made on read models, which are all named', async () => {
    const cli = commandLine(newDatabaseUrl());
    await cli.json('contracts', 'import', contracts());
    await run(
      cli.store,
      `CREATE VIEW mailing AS SELECT name FROM ${stored('customers')};
       CREATE SCHEMA reports; CREATE MATERIALIZED VIEW reports.open AS SELECT id FROM ${stored('notices')}`,
    );
    const before = await state(cli.store);
    const { status, stderr } = await cli.run('rebuild');
    expect([status, stderr]).toEqual([2, expect.stringContaining('view mailing depends on table customers')]);
    expect(stderr).toContain('materialized view reports.open depends on table notices');
    expect(await state(cli.store)).toEqual(before);
    await run(cli.store, 'DROP VIEW mailing; DROP MATERIALIZED VIEW reports.open');
    await cli.json('rebuild');
  });

  it("has only Elnota's tables vacuumed", async () => {
    const store = newDatabaseUrl();
    await run(store, theirTable('orders'));
    await (await open({ store })).db.purge();
    // A table that has never been vacuumed has -1 for its number of rows.
    const query = "SELECT relname, reltuples FROM pg_class WHERE relname IN ('event_log', 'orders') ORDER BY 1";
    expect((await runSql(store, query)).rows).toEqual([
      { relname: 'event_log', reltuples: 1 },
      { relname: 'orders', reltuples: -1 },
    ]);
  });
});
