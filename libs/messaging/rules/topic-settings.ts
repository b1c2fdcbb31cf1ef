/** What Elnota needs of a topic that someone else has created or changed. */
import { DAY_MS } from '#calendar';
import { type TopicName, TOPICS } from './topics';

export const CHECKED_SETTINGS = ['cleanup.policy', 'retention.ms', 'retention.bytes'] as const;

export type TopicSettings = Partial<Record<(typeof CHECKED_SETTINGS)[number], string>>;

export interface Judgement {
  /** Why the topic loses readings or documents in ordinary use. */
  readonly fault?: string;
  /** What leaves less time to recover from an outage or a restore, or drops records that no invoice rests on. */
  readonly warnings: string[];
}

export function judgeSettings(topic: TopicName, name: string, settings: TopicSettings): Judgement {
  const { retentionDays } = TOPICS[topic];
  const [retentionMs, retentionBytes] = [Number(settings['retention.ms']), Number(settings['retention.bytes'])];
  const warnings: string[] = [];
  if (retentionMs >= 0 && retentionMs < retentionDays * DAY_MS) {
    const days = Number((retentionMs / DAY_MS).toFixed(1));
    warnings.push(`${name} keeps its records for ${days} days, where ${retentionDays} are advised: raise retention.ms`);
  }
  if (retentionBytes >= 0) {
    warnings.push(`${name} deletes records early once a partition has ${retentionBytes} bytes: see retention.bytes`);
  }
  if (!settings['cleanup.policy']?.includes('compact')) return { warnings };
  const compacted = `${name} is compacted, so Kafka drops all but the last record of each key: set cleanup.policy=delete`;
  return ['readings', 'invoices', 'statements'].includes(topic)
    ? { fault: compacted, warnings }
    : { warnings: [compacted, ...warnings] };
}

export interface Replication {
  readonly replicas: number;
  /** How many of them must have a record before it is acknowledged. */
  readonly inSync: number;
}

/** With three replicas, of which two are in sync, one broker can be lost without a lost record or a pause. */
export function replicationOn(brokers: number, wanted: Partial<Replication>): Replication {
  const { replicas = Math.min(3, brokers), inSync = replicas < 3 ? 1 : 2 } = wanted;
  return { replicas, inSync };
}
