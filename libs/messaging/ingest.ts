import { EventEmitter } from 'node:events';
import { Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { chunks, present } from '#basics';
import { instantText, monthAt } from '#calendar';
import { Cursors, LogTime, Store } from '#event-store';
import { type ClockAndLogTimes, isClockBehind, RecordReadings } from '#metering';
import { RaiseNotices } from '#notices';
import { offsetCursor, readPosition, topicIdCursor } from './cursors';
import { Broker } from './kafka/broker';
import { TooLarge } from './kafka/connection';
import { consume, type RecordBatch } from './kafka/consume';
import { compactionLoss, startOf } from './rules/offsets';
import { readRecords } from './rules/records';
import type { OutgoingRecord } from './rules/topics';
import { Supervisor } from './supervisor';

/** The kind of the notice that readings may be lost. */
export const OFFSET_RESET = 'offset-reset';

/** How much is kept of a key or value that the rejected topic will not take whole. */
const KEPT_BYTES = 4096;
/** Sending a record takes several times its size in memory, so a larger one is cut without trying. */
const MAX_WHOLE_BYTES = 8 << 20;

function cutDown({ key, value, headers }: OutgoingRecord): OutgoingRecord {
  return {
    key: key?.slice(0, KEPT_BYTES) ?? null,
    value: value?.slice(0, KEPT_BYTES) ?? null,
    headers: { ...headers, 'elnota-cut-from': String(value?.length ?? 0) },
  };
}

interface IngestionEvents {
  /** A fetch has worked, with or without records. */
  fetched: [];
  /** Readings have been appended to the log. */
  appended: [];
  /** A batch is done. These are the numbers of its records that were stored and rejected. */
  handled: [stored: number, rejected: number];
  /** A notice has been raised that readings may be lost. */
  lost: [text: string];
}

/** Reads the readings topic into the log. */
@Injectable()
export class Ingestion extends EventEmitter<IngestionEvents> {
  /** Per partition, the offset that the store is known to have reached. */
  private readonly reached = new Map<number, number>();
  /** Per partition, how far the store had come when it was assigned. Records before that are only read again. */
  private readonly readBefore = new Map<number, number>();
  private readonly logTime: LogTime;
  private wasClockBehind = false;

  constructor(
    private readonly store: Store,
    private readonly cursors: Cursors,
    private readonly commands: CommandBus,
    private readonly broker: Broker,
    private readonly supervisor: Supervisor,
  ) {
    super();
    this.logTime = new LogTime(store);
  }

  /** Reads until the service stops. After an error it can be called again. */
  run(): Promise<void> {
    const { broker, supervisor } = this;
    return consume(broker, supervisor.signal, {
      topic: 'readings',
      group: broker.settings.group,
      commits: true,
      startAt: (partitions, signal) => supervisor.persist('ingest', () => this.assign(partitions), signal),
      handle: (batch, signal) => this.handle(batch, signal),
      fetched: () => this.emit('fetched'),
    });
  }

  /** Gives the offset to start at in each of the partitions. */
  private async assign(partitions: readonly number[]): Promise<Map<number, number>> {
    const { broker, cursors, reached } = this;
    const { log } = this.supervisor;
    const ranges = await broker.ranges('readings');
    const committed = await broker.committed('readings');
    reached.clear();
    for (const range of ranges.filter(({ partition }) => partitions.includes(partition))) {
      const { partition, topicId } = range;
      const stored = await readPosition(cursors, broker, partition);
      const { offset, loss } = startOf(range, stored, committed.get(partition));
      const from = committed.get(partition) ?? 0;
      if (offset < from) log.warn({ partition, from, to: offset }, 'rewinding an offset that is ahead of the log');
      if (loss) await this.reportLoss(loss);
      // Without a cursor, the group's first commit would look like an offset that the store has lost.
      if (offset === range.first) await cursors.set(offsetCursor(broker, partition), offset, []);
      if (topicId && topicId !== stored.topicId) await cursors.set(topicIdCursor(broker, partition), topicId);
      reached.set(partition, offset);
      this.readBefore.set(partition, loss ? 0 : (stored.offset ?? 0));
    }
    if (reached.size < partitions.length) throw new Error('Kafka has assigned a partition that is not known yet');
    log.info({ partitions }, 'reading');
    return new Map(reached);
  }

  private async handle({ partition, records, next, holes }: RecordBatch, signal: AbortSignal): Promise<void> {
    const { broker, cursors, supervisor } = this;
    const cursor = offsetCursor(broker, partition);
    const reached = present(this.reached.get(partition), `the offset of partition ${partition}`);
    const persist = <T>(attempt: () => Promise<T>): Promise<T> => supervisor.persist('ingest', attempt, signal);

    const unread = holes.filter(({ through }) => through >= (this.readBefore.get(partition) ?? 0));
    const loss = compactionLoss(partition, unread);
    if (loss) await persist(() => this.reportLoss(loss));

    const origin = { topic: broker.nameOf('readings'), partition };
    const { deliveries, rejects } = await persist(async () => readRecords(origin, records, await this.times()));
    if (rejects.length > 0) await persist(() => this.reject(rejects));
    const isStored = await persist(async () => {
      if (((await cursors.get<number>(cursor)) ?? 0) < reached) return false;
      await this.commands.execute(new RecordReadings(deliveries, supervisor.caller('ingest'), { live: true }));
      this.emit('appended');
      // A log that lacks its present last event has been restored to before the batch, or soon after it.
      const witness = deliveries.length > 0 ? await this.store.log.last() : undefined;
      await cursors.set(cursor, next, witness && [witness]);
      this.reached.set(partition, next);
      return true;
    });
    if (!isStored) throw new Error(`the store has gone back to before offset ${reached} of partition ${partition}`);

    this.emit('handled', records.length - rejects.length, rejects.length);
    if (rejects.length > 0) supervisor.log.warn({ partition, before: next, count: rejects.length }, 'records rejected');
  }

  private async times(): Promise<ClockAndLogTimes> {
    const times = await this.logTime.read();
    if (isClockBehind(times) && !this.wasClockBehind) {
      this.supervisor.log.warn(`the clock is behind the log, which has an event from ${instantText(times.logMs)}`);
    }
    this.wasClockBehind = isClockBehind(times);
    return times;
  }

  /** A record too large for the rejected topic is cut, since it must not block its partition. */
  private async reject(records: readonly OutgoingRecord[]): Promise<void> {
    try {
      await this.broker.send(
        'rejected',
        records.map((record) => ((record.value?.length ?? 0) > MAX_WHOLE_BYTES ? cutDown(record) : record)),
      );
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      if (records.length > 1) {
        for (const half of chunks(records, Math.ceil(records.length / 2))) await this.reject(half);
        return;
      }
      await this.broker.send('rejected', records.map(cutDown));
    }
  }

  /** A notice outlives a restart, and fails readiness until someone has acknowledged it. */
  private async reportLoss(loss: string): Promise<void> {
    const nowMs = this.store.clock();
    const subject = `${this.broker.nameOf('readings')}: ${loss}.`;
    const text = `${subject} Readings from before ${instantText(nowMs)} may have to be sent again.`;
    const finding = { kind: OFFSET_RESET, period: monthAt(nowMs), subject, text };
    await this.commands.execute(new RaiseNotices([finding], this.supervisor.caller('ingest')));
    this.emit('lost', text);
  }
}
