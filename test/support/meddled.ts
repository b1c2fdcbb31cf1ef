import { PROJECTIONS } from '#elnota';
import { type Database, type EventLog, Store } from '#event-store';
import { LEASES } from '../../libs/event-store/leases';

/** The process ended here. */
export class CutOff extends Error {}

export interface Write {
  /** Does the write. */
  whole(): Promise<unknown>;
  /** Does as much of it as a store may be left with: some streams of an append, and nothing of a transaction. */
  part(): Promise<unknown>;
}

/** The same store as another process has it, with each of its writes handed to `meddle`. */
export function meddled({ log, db, readModels, clock }: Store, meddle: (write: Write) => Promise<unknown>) {
  const nothing = () => Promise.resolve();
  const over = <T extends object>(real: T, changes: Partial<T>) =>
    new Proxy(real, {
      get(_, name: string) {
        const own = real[name as keyof T];
        return changes[name as keyof T] ?? (typeof own === 'function' ? own.bind(real) : own);
      },
    });
  const atomic = <T>(whole: () => Promise<T>) => meddle({ whole, part: nothing }) as Promise<T>;
  const meddledLog = over<EventLog>(log, {
    append(events, options) {
      const part = options?.inOrder
        ? events.slice(0, events.length >> 1)
        : events.filter(({ stream }) => stream === events.at(-1)?.stream);
      return meddle({ whole: () => log.append(events, options), part: () => log.append(part) }) as Promise<void>;
    },
    truncate: (...args) => atomic(() => log.truncate(...args)),
    discard: (places) =>
      meddle({ whole: () => log.discard(places), part: () => log.discard(places.slice(1)) }) as Promise<void>,
    close: nothing,
  });
  const meddledDb = (db: Database) =>
    over<Database>(db, {
      write: (work, options) =>
        meddle({
          whole: () => db.write(work, options),
          part: () => db.write(async (sql) => Promise.reject((await work(sql), new CutOff()))),
        }) as never,
      purge: () => atomic(() => db.purge()),
      close: nothing,
    });
  const store = new Store(
    { log: meddledLog, db: meddledDb(db), modelsDb: meddledDb(readModels.db) },
    clock,
    PROJECTIONS,
  );
  // Its leases keep nobody away, as if they had run out, so that only the log's own guarantees are left.
  return Object.assign(store, {
    leases: { holding: (_: string, work: () => Promise<unknown>) => work().then(() => true) },
  }) as Store;
}

/** Has every lease run out, as they do when their holder has ended or stands still. */
export async function endLeases({ db }: Store) {
  await db.create(LEASES);
  await db.deleteFrom(LEASES).execute();
}

/** The store of a process that ends during its write of this number, counted from 0. */
export function cutOffAt(store: Store, count: number) {
  return meddled(store, async (write) => {
    if (count-- > 0) return write.whole();
    if (count === -1) await write.part();
    throw new CutOff();
  });
}
