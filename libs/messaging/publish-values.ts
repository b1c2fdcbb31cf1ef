import { Injectable } from '@nestjs/common';
import { chunks, indexBy, unique } from '#basics';
import type { Day } from '#calendar';
import { defineTable, put, sha256, type Sql, Store } from '#event-store';
import {
  countingValues,
  followChanges,
  loadRankings,
  messagesByDay,
  type PointMonth,
  readerOf,
  type ValueMessage,
} from '#metering';
import { Broker } from './kafka/broker';
import { type OutgoingRecord, valuesRecord } from './rules/topics';

const MONTHS_PER_SEND = 50;

/** For a topic and a point's month, a digest of each day as it was last sent. It is no read model, so a rebuild sends nothing. */
const PUBLISHED = defineTable({ name: 'published_values', columns: { id: 'text', digests: 'text' }, key: ['id'] });

type Digests = Record<Day, string | undefined>;

/** A value that is only sent again has not changed, so its time of registration is left out. */
function digestOf(messages: readonly ValueMessage[]): string {
  return sha256(JSON.stringify(messages.map(({ registeredAt, ...values }) => values))).slice(0, 16);
}

/** Sends each point's days to Kafka, and sends a day again whenever the values that count in it have changed. */
@Injectable()
export class ValuesPublisher {
  private hasTable = false;

  constructor(
    private readonly store: Store,
    private readonly broker: Broker,
  ) {}

  /** Yields the number of records after each send. */
  async *values(): AsyncGenerator<number> {
    if (!this.hasTable) await this.store.db.create(PUBLISHED);
    this.hasTable = true;
    for await (const { months } of followChanges(this.store, { cursor: `published:${this.broker.nameOf('values')}` }))
      for (const some of chunks(months, MONTHS_PER_SEND)) yield await this.publish(some);
  }

  /** The digests are stored after Kafka has the records, so a day may be sent twice but is never skipped. */
  private async publish(months: readonly PointMonth[]): Promise<number> {
    const { store, broker } = this;
    const idOf = ({ point, month }: PointMonth): string => `${broker.nameOf('values')} ${month} ${point}`;
    const sent = indexBy(
      await store.db.from(PUBLISHED).selectAll().where('id', 'in', months.map(idOf)).execute(),
      ({ id }) => id,
    );
    const nowMs = store.clock();
    const [records, rows] = [[] as OutgoingRecord[], [] as { id: string; digests: string }[]];
    for (const [month, days] of await store.read((sql) => this.loadDays(sql, months))) {
      const before = JSON.parse(sent.get(idOf(month))?.digests ?? '{}') as Digests;
      const now: Digests = Object.fromEntries([...days].map(([day, messages]) => [day, digestOf(messages)]));
      const changed = unique([...Object.keys(before), ...days.keys()]).filter((day) => before[day] !== now[day]);
      for (const day of changed.sort())
        records.push(valuesRecord({ meteringPoint: month.point, day, readings: days.get(day) ?? [] }, nowMs));
      if (changed.length > 0) rows.push({ id: idOf(month), digests: JSON.stringify(now) });
    }
    await broker.send('values', records);
    if (rows.length > 0) await store.db.write((sql) => put(sql, PUBLISHED, rows), { durable: false });
    return records.length;
  }

  /** A summed point has no values of its own. */
  private async loadDays(sql: Sql, months: readonly PointMonth[]): Promise<Map<PointMonth, Map<Day, ValueMessage[]>>> {
    const days = new Map<PointMonth, Map<Day, ValueMessage[]>>();
    for await (const [one, ranking, facts] of loadRankings(sql, readerOf(this.store.log), months))
      days.set(one, messagesByDay(one.point, one.month, facts.point(one.point)?.sumOf ? [] : countingValues(ranking)));
    return days;
  }
}
