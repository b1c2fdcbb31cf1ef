/** The transactions in which projections work. Each moves its checkpoints along with its rows, or does nothing. */
import { partition } from 'es-toolkit/array/partition';
import { groupBy, present, unique } from '#basics';
import { type EventLog, type Page, PAGE_EVENTS, type Position, START } from '../log/event-log';
import { referenceTo } from '../rules/event';
import { ALL_SHARDS, shardOf } from '../rules/shards';
import type { Database, Sql } from '../sql/database';
import { put } from '../sql/queries';
import { type Checkpoint, CHECKPOINTS, isBefore, lockCheckpoints } from './checkpoints';
import type { Move, Standing } from './plan';
import type { Batch, Turn } from './projection';
import { noteFirstEvent } from './versions';

/** One projection's turn, and what it leaves in its checkpoints. */
class Work implements Turn<unknown> {
  readonly shards: readonly number[];
  readonly log: Turn['log'];
  private readonly chores: string[] = [];
  private hasReadLog = false;

  constructor(
    readonly sql: Sql,
    private readonly wholeLog: EventLog,
    readonly position: Position,
    own: readonly Standing[],
  ) {
    this.shards = own[0]?.of.projection.isSharded ? own.map(({ shard }) => shard) : ALL_SHARDS;
    const noted = <T>(result: T): T => ((this.hasReadLog = true), result);
    this.log = {
      read: (...range) => noted(wholeLog.read(...range)),
      lastEvents: (streams) => noted(wholeLog.lastEvents(streams)),
    };
  }

  readonly owns = (point: string): boolean =>
    this.shards.length === ALL_SHARDS.length || this.shards.includes(shardOf(point));

  readonly later = (chore: unknown): void => void this.chores.push(JSON.stringify(chore));

  /** Rows that were made from a look at the log may rest on any event that it has now. */
  async finish(checkpoints: readonly Checkpoint[]): Promise<Checkpoint[]> {
    const last = this.hasReadLog && (await this.wholeLog.last());
    return checkpoints.map((one) => ({
      ...one,
      chores: JSON.stringify(unique([...choresOf(one), ...this.chores])),
      last_event: last ? JSON.stringify(referenceTo(last)) : one.last_event,
    }));
  }
}

const choresOf = ({ chores }: Checkpoint): string[] => JSON.parse(chores) as string[];
const idsOf = (some: readonly Checkpoint[]): string[] => some.map(({ id }) => id);

function movedPast(checkpoint: Checkpoint, { events, position }: Page, isChanged: boolean): Checkpoint {
  const last = events.at(-1);
  return {
    ...checkpoint,
    position,
    changed_at: isChanged ? position : checkpoint.changed_at,
    ...(last && { last_page: checkpoint.position, last_event: JSON.stringify(referenceTo(last)) }),
  };
}

type Outcome = 'projected' | 'passed' | 'moved';

/** If someone else has moved the checkpoints, it says whether they have passed the page. */
async function project(sql: Sql, log: EventLog, group: readonly Standing[], page: Page): Promise<Outcome> {
  const locked = await lockCheckpoints(sql, idsOf(group));
  if (locked.length < group.length) return 'moved';
  if (locked.some(({ position }) => position !== group[0]?.position))
    return locked.some((one) => isBefore(one, page.position)) ? 'moved' : 'passed';
  const [results, moved] = [new Map<string, unknown>(), [] as Checkpoint[]];
  const resultOf = (({ name }) => results.get(name)) as Batch['resultOf'];
  for (const [{ id, projection }, own] of groupBy(group, ({ of }) => of)) {
    if (own[0]?.position === START && own[0].shard === 0 && page.events[0])
      await noteFirstEvent(sql, id, page.events[0]);
    const events = page.events.filter((event) => projection.takes?.(event) ?? true);
    const work = new Work(sql, log, page.position, own);
    if (events.length > 0)
      results.set(projection.name, await projection.apply(Object.assign(work, { events, resultOf })));
    const checkpoints = locked.flatMap((one) => (one.version === id ? movedPast(one, page, events.length > 0) : []));
    moved.push(...(await work.finish(checkpoints)));
  }
  await put(sql, CHECKPOINTS, moved);
  return 'projected';
}

/**
 * Projects the next page, and returns how many events it had, unless others did it all. The projections without shards go
 * first, in a short transaction of their own, since every instance needs them. Shards with the same projections share one.
 */
export async function projectPage(db: Database, log: EventLog, { group, until }: Move): Promise<number> {
  const page = await log.follow(present(group[0], 'a checkpoint').position, PAGE_EVENTS, until);
  const [sharded, whole] = partition(group, ({ of }) => of.projection.isSharded === true);
  const byShard = groupBy(sharded, ({ shard }) => shard);
  const alike = groupBy(sharded, ({ shard }) => String(byShard.get(shard)?.map(({ version }) => version)));
  let count = 0;
  for (const some of [whole, ...alike.values()].filter(({ length }) => length > 0)) {
    const outcome = await db.write((sql) => project(sql, log, some, page), { durable: false });
    if (outcome === 'moved' && some === whole) break;
    if (outcome === 'projected') count = page.events.length;
  }
  return count;
}

/** Does a part of the first chore of these checkpoints, which all have the same. */
export async function resumeChore(db: Database, log: EventLog, busy: readonly Standing[]): Promise<void> {
  const first = present(busy[0], 'a checkpoint');
  const resume = async (sql: Sql): Promise<void> => {
    const locked = await lockCheckpoints(sql, idsOf(busy));
    if (locked.length < busy.length || locked.some(({ chores }) => chores !== first.chores)) return;
    const [chore = '', ...rest] = choresOf(first);
    const work = new Work(sql, log, first.position, busy);
    await first.of.projection.resume?.(work, JSON.parse(chore));
    await put(sql, CHECKPOINTS, await work.finish(locked.map((one) => ({ ...one, chores: JSON.stringify(rest) }))));
  };
  await db.write(resume, { durable: false });
}
