/** Decides from the checkpoints what to project next. */
import { groupBy, indexBy } from '#basics';
import { comparePositions, type Position } from '../log/event-log';
import { type Checkpoint, checkpointId, isBefore, NO_CHORES } from './checkpoints';
import type { Version } from './versions';

/** A checkpoint of one of this program's projections. */
export interface Standing extends Checkpoint {
  readonly of: Version;
}

export interface Move {
  /** They are all at the same position, and in the order of their projections. */
  readonly group: readonly Standing[];
  /** The position of the next ones ahead, which they must not pass, so that they can go on together. */
  readonly until?: Position;
}

/** This program's checkpoints in the order of its projections, or nothing if any is absent. */
export function standingsOf(versions: readonly Version[], stored: readonly Checkpoint[]): Standing[] | undefined {
  const byId = indexBy(stored, ({ id }) => id);
  const standings: Standing[] = [];
  for (const of of versions) {
    for (const shard of of.shards) {
      const checkpoint = byId.get(checkpointId(of.id, shard));
      if (!checkpoint) return undefined;
      standings.push(Object.assign(checkpoint, { of }));
    }
  }
  return standings;
}

export function hasReached(standing: Standing, position: Position): boolean {
  return !isBefore(standing, position) && standing.chores === NO_CHORES;
}

/** One page for each position at which any of the `lagging` stand. The others among `all` that stand there come along. */
export function movesOf(all: readonly Standing[], lagging: readonly Standing[]): Move[] {
  const groups = [...groupBy(all, ({ position }) => position)].sort(([a], [b]) => comparePositions(a, b));
  return groups.flatMap(([, own], index) => {
    const earlier = groups.slice(0, index).flatMap(([, some]) => some);
    const isHeldBack = ({ of, shard }: Standing): boolean =>
      earlier.some((one) => of.builtOn.includes(one.of) && (one.shard === shard || !one.of.projection.isSharded));
    const group = own.filter((one) => !isHeldBack(one));
    return group.some((one) => lagging.includes(one)) ? { group, until: groups[index + 1]?.[0] } : [];
  });
}

/** Checkpoints of one projection that stand at one position and have the same chores. */
export function nextBusy(standings: readonly Standing[]): Standing[] {
  const first = standings.find(({ chores }) => chores !== NO_CHORES);
  return standings.filter(
    ({ of, position, chores }) => of === first?.of && position === first.position && chores === first.chores,
  );
}
