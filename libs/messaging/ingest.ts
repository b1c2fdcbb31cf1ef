import { chunks, present } from '#basics';
import { instantText, monthAt } from '#calendar';
import { type EventReference, headOf, LogTime } from '#event-store';
import { byMonth, type Delivery, isClockBehind, readingsStream, RecordReadings, type Times } from '#metering';
import { RaiseNotices } from '#notices';
import type { Context } from './context';
import type { Broker } from './kafka/broker';
import { TooLarge } from './kafka/connection';
import { consume, type Reader, type RecordBatch } from './kafka/consume';
import { offsetCursor, progressIn, topicIdCursor } from './offsets';
import { startOf } from './rules/offsets';
import { readRecords } from './rules/records';
import type { OutgoingRecord } from './rules/topics';

export const OFFSET_RESET = 'offset-reset';

/** As many as one transaction takes without keeping heartbeats and requests waiting. */
const RECORDS_PER_COMMAND = 4000;
/** What is kept of a key or value that the rejected topic will not take whole. */
const KEPT_BYTES = 4096;

/** The role `ingest`: readings from Kafka into the log. */
export class Ingestion implements Reader {
  readonly topic = 'readings';
  readonly commits = true;
  readonly group: string;
  /** Per partition, the offset that the store is known to have reached. */
  private readonly reached = new Map<number, number>();
  private readonly logTime: LogTime;
  private wasClockBehind = false;

  constructor(
    private readonly context: Context,
    private readonly broker: Broker,
  ) {
    this.group = broker.settings.group;
    this.logTime = new LogTime(context.store);
  }

  start(): void {
    const { jobs } = this.context;
    jobs.expect('consumer');
    jobs.repeat('consumer', 0, () => consume(this.broker, this, jobs.signal));
  }

  fetched(): void {
    this.context.jobs.works('consumer');
  }

  startAt(partitions: readonly number[], signal: AbortSignal): Promise<Map<number, number>> {
    const { jobs, cursors, log } = this.context;
    const assign = async (): Promise<Map<number, number>> => {
      const ranges = await this.broker.ranges('readings');
      const committed = await this.broker.committed('readings');
      const starts = new Map<number, number>();
      this.reached.clear();
      for (const range of ranges.filter(({ partition }) => partitions.includes(partition))) {
        const { partition, topicId } = range;
        const stored = await progressIn(cursors, this.broker, partition);
        const { offset, loss } = startOf(range, stored, committed.get(partition));
        const from = committed.get(partition) ?? 0;
        if (offset < from) log.warn({ partition, from, to: offset }, 'rewinding an offset that is ahead of the log');
        if (loss) await this.reportLoss(loss);
        // Without it, the group's first commit would look like an offset that the store has lost.
        if (offset === range.first) await cursors.set(offsetCursor(this.broker, partition), offset, []);
        if (topicId && topicId !== stored.topicId) await cursors.set(topicIdCursor(this.broker, partition), topicId);
        starts.set(partition, offset);
        this.reached.set(partition, offset);
      }
      if (starts.size < partitions.length) throw new Error('Kafka has assigned a partition that is not known yet');
      log.info({ partitions }, 'reading');
      return starts;
    };
    return jobs.persist('ingest', assign, signal);
  }

  async handle({ partition, records, next }: RecordBatch, signal: AbortSignal): Promise<void> {
    const { jobs, commands, cursors, metrics, log, settings, store } = this.context;
    const cursor = offsetCursor(this.broker, partition);
    const reached = present(this.reached.get(partition), `the offset of partition ${partition}`);
    const persist = <T>(attempt: () => Promise<T>): Promise<T> => jobs.persist('ingest', attempt, signal);

    const origin = { topic: this.broker.nameOf('readings'), partition };
    const { deliveries, rejects } = await persist(async () => readRecords(origin, records, await this.times()));
    if (rejects.length > 0) await persist(() => this.reject(rejects));
    const isStored = await persist(async () => {
      if (((await cursors.get<number>(cursor)) ?? 0) < reached) return false;
      for (const some of chunks(deliveries, RECORDS_PER_COMMAND)) {
        await commands.execute(new RecordReadings(some, jobs.caller('ingest')));
        if (settings.roles.includes('project')) store.readModels.projectInBackground();
      }
      const witness = await this.witnessOf(deliveries);
      await cursors.set(cursor, next, witness && [witness]);
      this.reached.set(partition, next);
      return true;
    });
    if (!isStored) throw new Error(`the store has gone back to before offset ${reached} of partition ${partition}`);

    metrics.ingested.inc(records.length - rejects.length);
    metrics.rejected.inc(rejects.length);
    if (rejects.length > 0) log.warn({ partition, before: next, count: rejects.length }, 'records rejected');
  }

  private async times(): Promise<Times> {
    const times = await this.logTime.read();
    if (isClockBehind(times) && !this.wasClockBehind) {
      this.context.log.warn(`the clock is behind the log, which has an event from ${instantText(times.logMs)}`);
    }
    this.wasClockBehind = isClockBehind(times);
    return times;
  }

  /** A record too large for the rejected topic is cut, since it must not block its partition. */
  private async reject(records: readonly OutgoingRecord[]): Promise<void> {
    try {
      await this.broker.send('rejected', records);
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      if (records.length > 1) {
        for (const half of chunks(records, Math.ceil(records.length / 2))) await this.reject(half);
        return;
      }
      const cut = records.map(({ key, value, headers }) => ({
        key: key?.slice(0, KEPT_BYTES) ?? null,
        value: value?.slice(0, KEPT_BYTES) ?? null,
        headers: { ...headers, 'elnota-cut-from': String(value?.length ?? 0) },
      }));
      await this.broker.send('rejected', cut);
    }
  }

  /** The head of the stream that was written last. */
  private async witnessOf(deliveries: readonly Delivery[]): Promise<EventReference | undefined> {
    const last = deliveries.findLast(({ reading }) => byMonth(reading).length > 0);
    const [month, reading] = (last && byMonth(last.reading).at(-1)) ?? [];
    return month && reading ? headOf(this.context.store.log, readingsStream(reading.point, month)) : undefined;
  }

  /** A notice outlives a restart, and fails readiness until someone has acknowledged it. */
  private async reportLoss(loss: string): Promise<void> {
    const { commands, jobs, store } = this.context;
    const subject = `${this.broker.nameOf('readings')}: ${loss}.`;
    const text = `${subject} Readings from before ${instantText(store.clock())} may have to be sent again.`;
    const finding = { kind: OFFSET_RESET, period: monthAt(store.clock()), subject, text };
    await commands.execute(new RaiseNotices([finding], jobs.caller('ingest')));
    jobs.fails('offsets', text);
  }
}
