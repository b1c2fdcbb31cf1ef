import { randomBytes } from 'node:crypto';
import type { Caller } from '#basics';
import { emptyStream, nextEvent, retryOnConflict, type Store } from '#event-store';
import { AddressErased, AddressSet, addressStream, type PointAddress } from '#metering';
import { isSame } from './amendments';

/** Stores the addresses that are new, and gives their points. */
export function setAddresses(
  store: Store,
  given: readonly { id: string; address: PointAddress }[],
  caller: Caller,
): Promise<string[]> {
  return retryOnConflict(async () => {
    const lasts = await store.log.lastEvents(given.map(({ id }) => addressStream(id)));
    const stamp = store.stamp(caller);
    const changes = given.flatMap(({ id, address }) => {
      const last = lasts.get(addressStream(id));
      if (last && AddressSet.is(last) && isSame(AddressSet.read(last).address, address)) return [];
      const draft = AddressSet.draft({ salt: randomBytes(16).toString('hex'), address });
      return { id, event: nextEvent(last ?? emptyStream(addressStream(id)), draft, stamp) };
    });
    await store.log.append(changes.map(({ event }) => event));
    return changes.map(({ id }) => id);
  });
}

/** Erases every address that these points have had, and gives the points that had one. It completes an interrupted erasure. */
export async function eraseAddresses(store: Store, points: readonly string[], caller: Caller): Promise<string[]> {
  const { log, readModels } = store;
  const erased: string[] = [];
  for (const point of points) {
    const stream = addressStream(point);
    const erasure = await retryOnConflict(async () => {
      const last = (await log.lastEvents([stream])).get(stream);
      if (!last || AddressErased.is(last)) return last;
      const event = nextEvent(last, AddressErased.draft({ previousHash: last.hash }), store.stamp(caller));
      await log.append([event]);
      return event;
    });
    if (!erasure || (await log.read(stream, 0, erasure.revision - 1)).length === 0) continue;
    await log.truncate(stream, erasure.revision);
    erased.push(point);
  }
  if (erased.length === 0) return erased;
  await readModels.catchUp(caller.progress);
  await readModels.db.purge();
  return erased;
}
