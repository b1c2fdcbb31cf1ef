/** The role `settle`: month ends by the service's own clock. A year end is part of December's. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#basics';
import { addDays, addMonths, dayAt, type Month, monthOf } from '#calendar';
import { EstimateReadings } from '#gaps';
import { ledgerHeads, Settle } from '#invoicing';
import { backlog, type Broker, type PartitionRange } from '#messaging';
import type { Context } from './context';
import type { Settings } from './settings';

/** The cursor of the last run that finished. It is in the store, so restarts and more instances add no runs. */
export const LAST_RUN = 'settled';
const BACKLOG_POLL_MS = 500;

export interface Run {
  readonly through: Month;
  readonly atMs: number;
}

/** The month to settle through now, if a run is due. One run catches up with any downtime. */
export function dueRun(
  nowMs: number,
  last: Run | undefined,
  { graceDays, settleEveryMs }: Pick<Settings, 'graceDays' | 'settleEveryMs'>,
): Month | undefined {
  const through = addMonths(monthOf(addDays(dayAt(nowMs), -graceDays)), -1);
  // The distance either way, so that a clock that was once wrong does not stop runs until it is overtaken.
  const isDue = !last || through > last.through || Math.abs(nowMs - last.atMs) >= settleEveryMs;
  return isDue ? through : undefined;
}

/** Waits for the records that Kafka holds now, and not for later ones, which would never end. False if it gives up. */
async function awaitBacklog({ settings, cursors, jobs, log }: Context, broker: Broker): Promise<boolean> {
  const deadline = performance.now() + settings.backlogWaitMs;
  let ranges: PartitionRange[] | undefined;
  for (let polls = 0; ; polls++) {
    let state: { records: number } | { cause: string };
    try {
      state = { records: await backlog(cursors, broker, (ranges ??= await broker.ranges('readings'))) };
      if (state.records === 0) return true;
    } catch (error) {
      state = { cause: messageOf(error) };
    }
    if (performance.now() >= deadline) {
      log.warn(state, 'settling without the backlog of readings');
      return false;
    }
    if (polls % 120 === 0) log.info(state, 'waiting for the backlog of readings');
    await sleep(BACKLOG_POLL_MS, undefined, { signal: jobs.signal });
  }
}

/** Instances that find a run due at the same time all take part in it. The ledger's revision keeps it to one of each. */
export async function settleIfDue(context: Context, broker: Broker | undefined): Promise<void> {
  const { store, settings, cursors, commands, jobs, metrics, log } = context;
  const due = async (): Promise<Month | undefined> => dueRun(store.clock(), await cursors.get(LAST_RUN), settings);
  if (!(await due())) return;
  const hasBacklog = broker !== undefined && !(await awaitBacklog(context, broker));
  const through = await due();
  if (!through) return;

  // A gap whose values may be waiting in Kafka is no gap.
  if (settings.estimateAfterDays !== undefined && !hasBacklog) {
    const estimate = new EstimateReadings({ olderThanDays: settings.estimateAfterDays }, jobs.caller('estimate'));
    const { filledGaps, skippedGaps } = await commands.execute(estimate);
    log.info({ filledGaps, skippedGaps }, 'estimated');
  }
  const { issued, held, outdated, warnings } = await commands.execute(new Settle({ through }, jobs.caller('settle')));
  await cursors.set(LAST_RUN, { through, atMs: store.clock() } satisfies Run, await store.read(ledgerHeads));
  metrics.issued.inc(issued);
  log.info({ through, issued, held: held.length, outdated: outdated.length }, 'settled');
  for (const warning of warnings) log.warn(warning);
}
