import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex, type Progress } from '#basics';
import type { EventLog, Position } from '../log/event-log';
import { isInLog } from '../log/reading';
import { ALL_SHARDS } from '../rules/shards';
import { noRowsIfNew } from '../sql/queries';
import type { Database } from '../sql/database';
import { type Checkpoint, isBefore, lastEventAmong, readCheckpoints } from './checkpoints';
import { hasReached, movesOf, nextBusy, type Standing, standingsOf } from './plan';
import { projectPage, resumeChore } from './turns';
import { setUp, type Version } from './versions';

/** Another instance's shards are taken over if they have not moved for this long while someone waits for them. */
const PATIENCE_MS = 2000;
const POLL_MS = 10;

/** What someone wants to have projected. */
export interface Demand {
  /** The names of the projections. Those that they are built on are implied. All are meant by default. */
  readonly projections?: readonly string[];
  /** By default, the log's end when the work begins. */
  readonly position?: Position;
  /** This instance's share of the shards, if others have the rest. */
  readonly share?: readonly number[];
  /** Whether to leave the other shards alone. Otherwise they are waited for. */
  readonly isShareOnly?: boolean;
}

/** Brings projections up to date, in this thread or in another. */
export interface Projector {
  /** Returns how many events it projected itself. Any number of processes may do this at once. */
  advance(demand: Demand, progress?: Progress): Promise<number>;
  /** Fails every catch-up after its current page, so that a shutdown does not wait for a long one. */
  stop(): Promise<void>;
}

export class Runner implements Projector {
  /** Demands take a page each in turn, so that a short one is not kept waiting by a long one. */
  private readonly turns = new Mutex();
  private isStopped = false;

  constructor(
    private readonly log: EventLog,
    private readonly db: Database,
    private readonly versions: readonly Version[],
  ) {}

  /** Where the projections stand. Those that the database lacks are set up first. */
  async standings(): Promise<Standing[]> {
    for (;;) {
      const standings = standingsOf(this.versions, await readCheckpoints(this.db).catch(noRowsIfNew));
      if (standings) return standings;
      await this.db.write((sql) => setUp(sql, this.versions));
    }
  }

  async advance(demand: Demand, progress?: Progress): Promise<number> {
    await this.expectInLog(await this.standings());
    const position = demand.position ?? (await this.log.end());
    let { share = ALL_SHARDS } = demand;
    let [count, awaited, awaitedSince] = [0, '', 0];
    for (;;) {
      const { projected, others } = await this.turns.runExclusive(() => this.step({ ...demand, position, share }));
      if (projected !== undefined) {
        count += projected;
        progress?.('events projected', count);
        continue;
      }
      if (others.length === 0 || demand.isShareOnly) return count;
      const state = others.map((one) => one.position + one.chores).join();
      if (state !== awaited) [awaited, awaitedSince] = [state, performance.now()];
      if (performance.now() - awaitedSince > PATIENCE_MS) share = ALL_SHARDS;
      await sleep(POLL_MS);
    }
  }

  stop(): Promise<void> {
    this.isStopped = true;
    return Promise.resolve();
  }

  async expectInLog(checkpoints: readonly Checkpoint[]): Promise<void> {
    const last = lastEventAmong(checkpoints);
    if (!last || (await isInLog(this.log, last))) return;
    throw new Error(
      `the read models know event ${last.revision} of ${last.stream}, which this log lacks: run \`elnota verify\`, ` +
        'and `elnota rebuild` if the log was replaced on purpose',
    );
  }

  /** Takes a page and a part of a chore, if this instance has any to do. `others` are those that it has to wait for. */
  private async step({
    projections,
    position,
    share,
  }: Demand & Required<Pick<Demand, 'position' | 'share'>>): Promise<{ projected?: number; others: Standing[] }> {
    if (this.isStopped) throw new Error('the store is closing');
    const named = this.versions.filter(({ projection }) => projections?.includes(projection.name) ?? true);
    const wanted = new Set(named.flatMap((version) => [version, ...version.builtOn]));
    const wantsShards = named.some(({ projection }) => projection.isSharded);
    const isOwn = ({ of, shard }: Standing): boolean =>
      !of.projection.isSharded || (wantsShards && share.includes(shard));
    const all = await this.standings();
    const lagging = all.filter((one) => wanted.has(one.of) && !hasReached(one, position));
    const own = lagging.filter(isOwn);
    if (own.length === 0) return { others: lagging };
    const busy = nextBusy(own);
    if (busy.length > 0) await resumeChore(this.db, this.log, busy);
    let projected = 0;
    const behind = own.filter((one) => isBefore(one, position));
    for (const move of movesOf(all.filter(isOwn), behind)) projected += await projectPage(this.db, this.log, move);
    return { projected, others: [] };
  }
}
