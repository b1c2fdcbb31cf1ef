import type { Progress } from '#basics';
import { ContractRegistered } from '#contracts';
import type { Store } from '#event-store';
import { type Changes, followChanges } from '#metering';

/** What has changed since one of the checks last looked. The events that are kept are `ContractRegistered`. */
export function changesFor(check: string, store: Store, progress?: Progress): AsyncGenerator<Changes> {
  return followChanges(store, {
    cursor: `notices:${check}`,
    keeps: (event) => ContractRegistered.is(event),
    progress: (count) => progress?.('events checked for notices', count),
  });
}
