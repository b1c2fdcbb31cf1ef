/**
 * Each version of a projection has tables of its own, whose names end in a digest of its definition. A program with a
 * changed projection therefore builds it beside the old one, which an older program can go on serving from.
 */
import { indexBy, present, unique } from '#basics';
import { type EventLog, PAGE_EVENTS, START } from '../log/event-log';
import { type EventReference, referenceTo, sha256 } from '../rules/event';
import { ALL_SHARDS } from '../rules/shards';
import type { Sql } from '../sql/database';
import { put } from '../sql/queries';
import { defineTable, type Table } from '../sql/table';
import { type Checkpoint, checkpointId, CHECKPOINTS, lastEventAmong, NO_CHORES, readCheckpoints } from './checkpoints';
import type { AnyProjection } from './projection';

/**
 * The tables of each version, so that a later program can drop them. `generation` gives the order in which they were set up,
 * and `first_event` tells which log they were made from.
 */
const VERSIONS = defineTable({
  name: 'projections',
  columns: { version: 'text', tables: 'text', generation: 'integer', first_event: 'text' },
  key: ['version'],
});

/** The first release had one checkpoint for all projections, which lists their tables. */
const FIRST_CHECKPOINT = defineTable({
  name: 'checkpoint',
  columns: { id: 'integer', tables: 'text' },
  key: ['id'],
});

export const VERSION_TABLES: readonly Table[] = [CHECKPOINTS, VERSIONS];

/** A projection as this program has it. */
export interface Version {
  /** The projection's name and the digest. */
  readonly id: string;
  readonly projection: AnyProjection;
  /** With the names that they are stored under. */
  readonly tables: readonly Table[];
  readonly shards: readonly number[];
  /** All that it is built on, directly or not. */
  readonly builtOn: readonly Version[];
}

/** A projection must come after those that it is built on. */
export function versionsOf(projections: readonly AnyProjection[]): Version[] {
  const versions = new Map<string, Version>();
  for (const projection of projections) {
    const { name, tables, version, isSharded, isKept } = projection;
    const direct = (projection.builtOn ?? []).map((other) => present(versions.get(other.name), other.name));
    const shards = isSharded ? ALL_SHARDS : [0];
    const definition = [tables, version, shards, isKept ? [] : direct.map(({ id }) => id)];
    const digest = sha256(JSON.stringify(definition)).slice(0, 8);
    versions.set(name, {
      id: `${name}_${digest}`,
      projection,
      tables: tables.map((table) => ({ ...table, name: `${table.name}_${digest}` })),
      shards,
      builtOn: unique(direct.flatMap((other) => [other, ...other.builtOn])),
    });
  }
  return [...versions.values()];
}

export function storedNames(versions: readonly Version[]): Map<string, string> {
  return new Map(
    versions.flatMap(({ projection, tables }) =>
      projection.tables.map(({ name }, index) => [name, present(tables[index], name).name] as const),
    ),
  );
}

export function checkpointIdsOf({ id, shards }: Version): string[] {
  return shards.map((shard) => checkpointId(id, shard));
}

/** Creates what these versions lack. Others who do the same wait until this transaction ends. */
export async function setUp(sql: Sql, versions: readonly Version[]): Promise<void> {
  for (const table of VERSION_TABLES) await sql.create(table);
  await dropFirstRelease(sql);
  const known = new Set((await readCheckpoints(sql)).map(({ version }) => version));
  const generation = 1 + Math.max(0, ...(await readGenerations(sql)).map((row) => row.generation));
  for (const { id: version, tables, shards } of versions.filter(({ id }) => !known.has(id))) {
    const names = tables.map(({ name }) => name);
    await sql.dropOwn(names);
    for (const table of tables) await sql.create(table);
    await put(sql, VERSIONS, [{ version, tables: names.join(), generation, first_event: '' }]);
    const start = { version, position: START, last_page: START, changed_at: START, chores: NO_CHORES, last_event: '' };
    await sql.insert(
      CHECKPOINTS,
      shards.map((shard) => ({ ...start, id: checkpointId(version, shard), shard })),
    );
  }
}

export function readGenerations(sql: Sql): Promise<{ version: string; generation: number }[]> {
  return sql.from(VERSIONS).select(['version', 'generation']).execute();
}

async function dropFirstRelease(sql: Sql): Promise<void> {
  if (!(await sql.catalog()).ownTables.includes(FIRST_CHECKPOINT.name)) return;
  const rows = await sql.from(FIRST_CHECKPOINT).select('tables').execute();
  await sql.dropOwn([FIRST_CHECKPOINT.name, ...rows.flatMap(({ tables }) => tables.split(','))]);
}

/** Drops the tables and checkpoints of the versions that are named, or of all the others. */
export async function dropVersions(sql: Sql, which: 'in' | 'not in', ids: readonly string[]): Promise<void> {
  for (const table of VERSION_TABLES) await sql.create(table);
  await dropFirstRelease(sql);
  await sql.deleteFrom(CHECKPOINTS).where('version', which, ids).execute();
  const dropped = await sql.deleteFrom(VERSIONS).where('version', which, ids).returning('tables').execute();
  await sql.dropOwn(dropped.flatMap(({ tables }) => tables.split(',')));
}

/** Whether the log has the checkpoint's last event at that very position. A restored or moved log may not. */
async function fitsLog(log: EventLog, checkpoint: Checkpoint): Promise<boolean> {
  const page = await log.follow(checkpoint.last_page, PAGE_EVENTS, checkpoint.position).catch(() => undefined);
  return page?.events.at(-1)?.hash === lastEventAmong([checkpoint])?.hash;
}

/** Empties these versions, except those that are kept, and drops all others. */
export async function startOver(sql: Sql, versions: readonly Version[], log: EventLog): Promise<void> {
  await sql.create(CHECKPOINTS);
  const checkpoints = await readCheckpoints(sql);
  const kept: Checkpoint[] = [];
  for (const { id } of versions.filter(({ projection }) => projection.isKept)) {
    const own = checkpoints.filter(({ version }) => version === id);
    const distinct = indexBy(own, ({ position }) => position).values();
    if ((await Promise.all([...distinct].map((one) => fitsLog(log, one)))).every(Boolean)) kept.push(...own);
  }
  // Readers and projectors start with this table, so dropping it waits for those under way and holds back the others.
  await sql.dropOwn([CHECKPOINTS.name]);
  await dropVersions(sql, 'not in', unique(kept.map(({ version }) => version)));
  await sql.insert(CHECKPOINTS, kept);
  await setUp(sql, versions);
}

export async function noteFirstEvent(sql: Sql, version: string, first: EventReference): Promise<void> {
  await sql
    .update(VERSIONS)
    .set({ first_event: JSON.stringify(referenceTo(first)) })
    .where('version', '=', version)
    .execute();
}

/** The first and the last event that the read models were made from. Every backup of their log has the first. */
export async function madeFrom(sql: Sql): Promise<EventReference[]> {
  const firsts = await sql.from(VERSIONS).select('first_event').distinct().where('first_event', '!=', '').execute();
  if (firsts.length === 0) return [];
  const last = lastEventAmong(await readCheckpoints(sql));
  return [...firsts.map(({ first_event: first }) => JSON.parse(first) as EventReference), ...(last ? [last] : [])];
}
