import type { Caller } from '#basics';
import { type LoggedEvent, retryOnConflict, type Sql, type Store } from '#event-store';
import { loadLedger } from '../projections/ledger.projection';
import type { LedgerEvent, RecordedEvent } from '../rules/ledger/ledger-events';
import { LedgerWriter } from './ledger-writer';

/** Gives one decision's events their places in a company's ledger. */
type Recorder = (company: string, events: readonly LedgerEvent[]) => Promise<RecordedEvent[]>;

/**
 * Runs `decide` on one snapshot, and then appends what it recorded at that snapshot's revisions. It starts over if someone
 * else has appended since, and stores nothing if `decide` throws. What is too much for one append takes several.
 */
export function writeLedgers<T>(
  store: Store,
  caller: Caller,
  decide: (sql: Sql, record: Recorder) => Promise<T>,
): Promise<T> {
  return retryOnConflict(async () => {
    const { result, appends } = await store.read(async (sql) => {
      const [writers, full] = [new Map<string, LedgerWriter>(), [] as LoggedEvent[][]];
      const takeAll = (): LoggedEvent[] => [...writers.values()].flatMap((writer) => writer.take());
      const decided = await decide(sql, async (company, events) => {
        if (LedgerWriter.areFull(writers.values())) full.push(takeAll());
        const writer = writers.get(company) ?? new LedgerWriter(await loadLedger(sql, company), store.stamp(caller));
        writers.set(company, writer);
        return writer.add(events);
      });
      return { result: decided, appends: [...full, takeAll()] };
    }, caller.progress);
    for (const events of appends) await store.log.append(events);
    return result;
  });
}
