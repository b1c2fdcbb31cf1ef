import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, Optional } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { messageOf } from '#basics';
import { addDays, addMonths, dayAt, type Month, monthOf } from '#calendar';
import { Cursors, Store } from '#event-store';
import { EstimateReadings } from '#gaps';
import { doubtAboutClock, ledgerHeads, Settle } from '#invoicing';
import { backlog, Broker, type PartitionRange } from '#messaging';
import { SETTINGS } from './context';
import { Metrics } from './metrics';
import type { Settings } from './settings';
import { Workers } from './workers';

/** The cursor of the last run that finished. It is in the store, so restarts and more instances add no runs. */
const LAST_RUN = 'settled';
const BACKLOG_POLL_MS = 500;

interface Run {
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
  // The distance counts in either direction, so that a run stamped by a clock that was ahead does not stop later runs.
  const isDue = !last || through > last.through || Math.abs(nowMs - last.atMs) >= settleEveryMs;
  return isDue ? through : undefined;
}

/** Runs month ends by the service's own clock. A year end is part of December's. */
@Injectable()
export class Schedule {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly cursors: Cursors,
    private readonly commands: CommandBus,
    private readonly workers: Workers,
    private readonly metrics: Metrics,
    @Optional() private readonly broker?: Broker,
  ) {}

  lastRun(): Promise<Run | undefined> {
    return this.cursors.get(LAST_RUN);
  }

  /** Instances that find a run due at the same time all take part, and share out the companies. */
  async settleIfDue(): Promise<void> {
    const { store, settings, cursors, commands, workers, metrics, broker } = this;
    const { log } = workers;
    const due = async (): Promise<Month | undefined> => dueRun(store.clock(), await this.lastRun(), settings);
    if (!(await due())) return;
    const doubt = await doubtAboutClock(store);
    if (doubt) throw new Error(doubt);
    const hasBacklog = broker !== undefined && !(await this.awaitBacklog(broker));
    const through = await due();
    if (!through) return;

    // A gap whose values may be waiting in Kafka is no gap.
    if (settings.estimateAfterDays !== undefined && !hasBacklog) {
      const estimate = new EstimateReadings({ olderThanDays: settings.estimateAfterDays }, workers.caller('estimate'));
      const { filledGaps, skippedGaps } = await commands.execute(estimate);
      log.info({ filledGaps, skippedGaps }, 'estimated');
    }
    const { issued, heldCount, outdatedCount, warnings } = await commands.execute(
      new Settle({ through }, workers.caller('settle')),
    );
    await cursors.set(LAST_RUN, { through, atMs: store.clock() } satisfies Run, await store.read(ledgerHeads));
    metrics.issued.inc(issued);
    log.info({ through, issued, held: heldCount, outdated: outdatedCount }, 'settled');
    for (const warning of warnings) log.warn(warning);
  }

  /** Waits for the records that Kafka holds now, since later ones never stop coming. Returns false if it gives up. */
  private async awaitBacklog(broker: Broker): Promise<boolean> {
    const { settings, cursors, workers } = this;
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
        workers.log.warn(state, 'settling without the backlog of readings');
        return false;
      }
      if (polls % 120 === 0) workers.log.info(state, 'waiting for the backlog of readings');
      await sleep(BACKLOG_POLL_MS, undefined, { signal: workers.signal });
    }
  }
}
