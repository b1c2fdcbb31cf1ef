import { randomUUID } from 'node:crypto';
import { type Progress, unique } from '#basics';
import type { Leases } from '../leases';
import { comparePositions, type EventLog, type Position } from '../log/event-log';
import { ALL_SHARDS } from '../rules/shards';
import type { Database, Sql } from '../sql/database';
import { noRowsIfNew } from '../sql/queries';
import { RenamedDatabase } from '../sql/renamed';
import { furthest, isBefore, lastEventAmong, lockCheckpoints, readCheckpoints } from './checkpoints';
import { hasReached, type Standing, standingsOf } from './plan';
import type { AnyProjection } from './projection';
import { type Demand, type Projector, Runner } from './runner';
import {
  checkpointIdsOf,
  dropVersions,
  readGenerations,
  startOver,
  storedNames,
  type Version,
  versionsOf,
} from './versions';
import type { Witnessed } from './witnesses';

/** The projections that a reader may not use yet, each with the position that it must reach first. */
function laggards(standings: readonly Standing[], end: Position): Map<Version, Position> {
  const whole = standings.filter(({ of }) => !of.projection.isSharded);
  const found = new Map<Version, Position>();
  for (const standing of standings) {
    const { isSharded, agreesWith = [] } = standing.of.projection;
    const peers = whole.filter(({ of }) => !isSharded || agreesWith.some(({ name }) => name === of.projection.name));
    const position = furthest([end, ...peers.map(({ changed_at: changedAt }) => changedAt)]);
    if (!hasReached(standing, position)) found.set(standing.of, position);
  }
  return found;
}

/** The tables that are derived from the log. Each projection has its own version and checkpoints. */
export class ReadModels {
  /** The tables as they stand, however far they have come. */
  readonly db: RenamedDatabase;
  private readonly versions: readonly Version[];
  private readonly runner: Runner;
  private projector: Projector;
  /** This instance's shards, while it shares them out with others. */
  private share?: readonly number[];
  private membership?: string;

  constructor(
    private readonly log: EventLog,
    db: Database,
    private readonly leases: Leases,
    projections: readonly AnyProjection[],
    private thread?: Projector,
  ) {
    this.versions = versionsOf(projections);
    this.db = new RenamedDatabase(db, storedNames(this.versions));
    this.projector = this.runner = new Runner(log, this.db, this.versions);
  }

  /** How far the projection has come that is furthest behind. */
  async position(): Promise<Position> {
    const [least = ''] = (await this.runner.standings()).map(({ position }) => position).sort(comparePositions);
    return least;
  }

  /** The events that the tables and the checkpoints refer to. Nothing is projected first, since the log may be damaged. */
  async *witnesses(): AsyncGenerator<Witnessed[]> {
    for (const { projection } of this.versions)
      for (const witness of projection.witnesses ?? []) yield* witness(this.db);
    const last = lastEventAmong(await readCheckpoints(this.db).catch(noRowsIfNew));
    if (last) yield [last];
  }

  advance(demand: Demand, progress?: Progress): Promise<number> {
    return this.projector.advance({ share: this.share, ...demand }, progress);
  }

  /** Has all that is in the log projected, and says how many events this process did itself. */
  catchUp(progress?: Progress): Promise<number> {
    return this.advance({}, progress);
  }

  /**
   * Starts the thread, and leaves all projecting to it from now on. It takes a while to start, so this pays only when
   * events keep coming. A fault is ignored here, since the next catch-up meets it again.
   */
  projectInBackground(): void {
    if (!this.thread) return;
    this.projector = this.thread;
    this.advance({ isShareOnly: true }).catch(() => undefined);
  }

  /**
   * Reads from one snapshot, in which the tables that it uses hold all that the log held at the call. It waits for no
   * others: `work` is broken off when it comes to a table that lags, and starts over once that has caught up.
   */
  async read<T>(work: (sql: Sql) => Promise<T>, progress?: Progress): Promise<T> {
    const end = await this.log.end();
    for (;;) {
      let lagging = new Map<Version, Position>();
      const lacking: Demand[] = [];
      const check = (text: string): void => {
        for (const [{ projection, tables }, position] of lagging)
          if (tables.some(({ name }) => text.includes(name)))
            lacking.push({ projections: [projection.name], position });
        if (lacking.length > 0) throw new Error('a read model has yet to catch up');
      };
      const attempt = async (sql: Sql): Promise<T> => {
        const standings = standingsOf(this.versions, await readCheckpoints(sql).catch(noRowsIfNew));
        if (!standings) lacking.push({ projections: [] });
        check('');
        await this.runner.expectInLog(standings ?? []);
        lagging = laggards(standings ?? [], end);
        return work(sql);
      };
      try {
        const result = await this.db.snapshot(attempt, check);
        if (lacking.length === 0) return result;
      } catch (error) {
        if (lacking.length === 0) throw error;
      }
      for (const demand of lacking) await this.advance(demand, progress);
    }
  }

  /** Writes to the tables of a projection that is kept, in turn with the projection itself. */
  async amend({ name }: AnyProjection, work: (sql: Sql) => Promise<unknown>): Promise<void> {
    const ids = this.versions.flatMap((version) => (version.projection.name === name ? checkpointIdsOf(version) : []));
    await this.db.write(async (sql) => (await lockCheckpoints(sql, ids), work(sql)), { durable: false });
  }

  /** Empties the read models in one commit, so a rebuild that is cut off goes on at the next catch-up. */
  reset(): Promise<void> {
    return this.db.write((sql) => startOver(sql, this.versions, this.log));
  }

  /**
   * Tells other processes for a while that this one uses its versions of the read models. The instances that project the
   * same versions share out the shards, in the order of their leases.
   */
  async announce(projects: boolean): Promise<void> {
    const role = `${projects ? 'projects' : 'reads'} ${this.versions.map(({ id }) => id).join(' ')}`;
    this.membership ??= `${role} ${randomUUID()}`;
    await this.leases.take(this.membership, '');
    const peers = (await this.leases.held()).filter((name) => name.startsWith(role.replace(/^reads/, 'projects')));
    const index = peers.indexOf(this.membership);
    this.share = peers.length > 0 ? ALL_SHARDS.filter((shard) => shard % peers.length === index) : undefined;
  }

  /** The projections that are being built beside another version of them, which has come further. */
  async underConstruction(): Promise<string[]> {
    const [own, all] = [await this.runner.standings(), await readCheckpoints(this.db)];
    const others = all.filter(({ version }) => !this.versions.some(({ id }) => id === version));
    const lagging = own.filter((one) =>
      others.some(
        ({ version, last_page: at }) => version.startsWith(`${one.of.projection.name}_`) && isBefore(one, at),
      ),
    );
    return unique(lagging.map(({ of }) => of.projection.name));
  }

  /**
   * Drops the earlier versions that no running service uses, once this program's own can take their place. Later ones stay,
   * since they are being made ready for an upgrade.
   */
  async dropOutdated(): Promise<void> {
    if ((await this.underConstruction()).length > 0) return;
    const [own, all] = [this.versions.map(({ id }) => id), await readGenerations(this.db)];
    const latest = Math.max(...all.flatMap(({ version, generation }) => (own.includes(version) ? generation : [])));
    const used = [...own, ...(await this.leases.held()).flatMap((name) => name.split(' '))];
    const outdated = all.filter(({ version, generation }) => generation < latest && !used.includes(version));
    const ids = outdated.map(({ version }) => version);
    if (ids.length > 0) await this.db.write((sql) => dropVersions(sql, 'in', ids));
  }

  /** Fails every catch-up after its current page, so that a shutdown does not wait for a long one. */
  async stop(): Promise<void> {
    const { thread } = this;
    [this.projector, this.thread] = [this.runner, undefined];
    await this.runner.stop();
    await thread?.stop();
  }

  async close(): Promise<void> {
    await this.stop();
    // A lease that cannot be released runs out by itself.
    if (this.membership) await this.leases.release(this.membership, '').catch(() => undefined);
    await this.db.close();
  }
}
