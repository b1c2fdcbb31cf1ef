import { Injectable, type OnModuleDestroy, Optional } from '@nestjs/common';
import { indexBy, messageOf, type Progress } from '#basics';
import { Cursors, type EventReference, isInLog, Store } from '#event-store';
import { countDocumentsAfter, ledgerHeads, partsOfNumber, type SettlementGuard } from '#invoicing';
import { countUnpublished } from '../cursors';
import { Broker } from '../kafka/broker';
import { readAll } from '../kafka/read-all';
import { compactionLoss, type PartitionRange, resumeAt } from '../rules/offsets';
import { kafkaSettings } from '../settings';
import { CannotSettle, CannotTell, LedgerBehind, requireBroker } from './errors';
import {
  documentEventsIn,
  type DocumentId,
  idOf,
  notInLedger,
  type NumberedTopic,
  numberedTopics,
} from './published-documents';

/** The cursor of documents that were seen on the topic and that the ledger lacks. Release 0.1.0 stored one number. */
const LACKS = 'ledger-lacks';
/** The cursor that says why the last check could not tell. */
const UNCHECKED = 'ledger-unchecked';

/** Per partition, the offset up to which the topic has been checked. */
type Checked = Record<number, number> & { topicId?: string };

/** What a topic's records that had not been checked came to. */
interface Unchecked {
  readonly topic: NumberedTopic;
  readonly ranges: PartitionRange[];
  /** The first document that the ledger lacks, and the last one of each series. */
  readonly lacking: DocumentId[];
  /** Describes the records that can no longer be read. */
  readonly losses: string[];
}

const checkedCursor = (broker: Broker, topic: NumberedTopic): string => `checked:${broker.nameOf(topic)}`;

/** Keeps a restored store from giving out again the numbers of documents that have been published. */
@Injectable()
export class RestoreGuard implements SettlementGuard, OnModuleDestroy {
  private readonly stopping = new AbortController();
  /** The ledgers' heads when this process last found them to hold all of the topic. */
  private passedAt?: EventReference[];
  private checking?: Promise<unknown>;

  constructor(
    private readonly store: Store,
    private readonly cursors: Cursors,
    @Optional() private readonly broker?: Broker,
  ) {}

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  /** Reads what is new on the topic. While Kafka is down, an earlier pass counts if the ledgers have not gone back. */
  async check(): Promise<void> {
    if (!this.broker) return this.expectPassed();
    try {
      await (this.checking ??= this.compare(this.broker).finally(() => (this.checking = undefined)));
    } catch (cause) {
      if (cause instanceof CannotSettle) throw cause;
      if (await this.hasPassed()) return;
      throw new CannotSettle(
        `cannot check the ledger against the invoice topic (${messageOf(cause)}). Unless the store has been ` +
          'restored, it is safe to run `elnota settle` without ELNOTA_KAFKA_BROKERS',
        { cause },
      );
    }
  }

  /** Like `check`, but cheap enough to be asked all the time. Without a broker it repeats the last stored verdict. */
  async expectPassed(): Promise<void> {
    if (this.broker) return (await this.hasPassed()) ? undefined : this.check();
    const [lacking] = await this.storedLacks();
    if (lacking) throw new LedgerBehind(lacking.number);
    const loss = await this.cursors.get<string | null>(UNCHECKED);
    if (loss) throw new CannotTell(loss);
  }

  /**
   * Like `check`, but accepts that records are gone, and returns which. `record` is called with them once the rest of
   * the topic has passed, and before anyone can settle.
   */
  confirm(record: (losses: readonly string[]) => Promise<unknown>, progress?: Progress): Promise<string[]> {
    return this.compare(requireBroker(this.broker), record, progress);
  }

  private async hasPassed(): Promise<boolean> {
    if (!this.passedAt) return false;
    const heads = await ledgerHeads(this.store.readModels.db);
    for (const head of this.passedAt) if (!(await isInLog(this.store.log, head))) return false;
    this.passedAt = heads;
    return true;
  }

  private async compare(
    broker: Broker,
    accept?: (losses: readonly string[]) => Promise<unknown>,
    progress?: Progress,
  ): Promise<string[]> {
    const { store, cursors } = this;
    const read: Unchecked[] = [];
    for (const topic of await numberedTopics(store)) read.push(await this.readUnchecked(broker, topic, progress));
    const [lacking, losses] = [read.flatMap((one) => one.lacking), read.flatMap((one) => one.losses)];
    // A lacking document is remembered until the ledger has it, also after its record has expired.
    const seen = indexBy([...(await notInLedger(store, await this.storedLacks())), ...lacking], ({ number }) => number);
    const [[number], [loss]] = [seen.keys(), losses];
    if (seen.size > 0 || loss) this.passedAt = undefined;
    await cursors.set(LACKS, seen.size > 0 ? [...seen.values()] : null);
    if (number !== undefined) throw new LedgerBehind(number);
    if (loss) {
      await cursors.set(UNCHECKED, loss);
      if (!accept) throw new CannotTell(loss);
      await accept(losses);
    }

    const heads = await store.read(ledgerHeads);
    for (const { topic, ranges } of read) {
      const ends = Object.fromEntries(ranges.map(({ partition, end }) => [partition, end]));
      await cursors.set(
        checkedCursor(broker, topic),
        { ...ends, topicId: ranges[0]?.topicId } satisfies Checked,
        heads,
      );
    }
    await cursors.set(UNCHECKED, null);
    this.passedAt = heads;
    return losses;
  }

  private async readUnchecked(broker: Broker, topic: NumberedTopic, progress?: Progress): Promise<Unchecked> {
    const checked = await this.cursors.get<Checked>(checkedCursor(broker, topic));
    const losses = new Set<string>();
    const ranges = (await broker.ranges(topic)).map((range) => {
      const { offset, loss } = resumeAt(range, { offset: checked?.[range.partition], topicId: checked?.topicId });
      if (loss) losses.add(loss);
      return { ...range, first: offset };
    });
    // Release 0.1.0, which stored no topic id, did not check its documents as it published them.
    const isUpgraded =
      topic === 'invoices' &&
      checked &&
      !checked.topicId &&
      ranges.every(({ partition, end }) => (checked[partition] ?? 0) <= end);
    if (losses.size > 0 && isUpgraded && (await this.publishedEveryRecord(broker))) losses.clear();

    const lastOfSeries = new Map<string, DocumentId & { count: number }>();
    let first: DocumentId | undefined;
    let done = 0;
    await readAll(broker, topic, ranges, this.stopping.signal, async ({ partition, records, holes }) => {
      const loss = compactionLoss(partition, holes);
      if (loss) losses.add(loss);
      const documents = documentEventsIn(records).map(({ data }) => ({ ...idOf(data), ...partsOfNumber(data.number) }));
      for (const { number, fingerprint, prefix, count } of await notInLedger(this.store, documents)) {
        first ??= { number, fingerprint };
        if (count > (lastOfSeries.get(prefix)?.count ?? 0)) lastOfSeries.set(prefix, { number, fingerprint, count });
      }
      done += records.length;
      progress?.('published documents checked', done);
    });
    const where = topic === 'statements' ? ', of the statements' : '';
    const lacking = first ? [first, ...lastOfSeries.values()] : [];
    return { topic, ranges, lacking, losses: [...losses].map((loss) => loss + where) };
  }

  /**
   * Each document that this store has published took at least one offset. If the topic has used no more offsets than
   * that, it has never held another record. The offsets are fetched last, since an instance may be publishing.
   */
  private async publishedEveryRecord(broker: Broker): Promise<boolean> {
    let published = 0;
    const { db } = this.store.readModels;
    for (const { stream } of await this.store.read(ledgerHeads)) published += await countDocumentsAfter(db, stream, -1);
    published -= await countUnpublished(this.cursors, broker, db);
    return published > 0 && published === (await broker.ranges('invoices')).reduce((sum, { end }) => sum + end, 0);
  }

  private async storedLacks(): Promise<DocumentId[]> {
    const stored = await this.cursors.get<DocumentId[] | string | null>(LACKS);
    return typeof stored === 'string' ? [{ number: stored }] : (stored ?? []);
  }
}

/** One check, for a process that keeps no connection to Kafka. It asks Kafka only if `env` names brokers. */
export async function guardSettlement(store: Store, env: NodeJS.ProcessEnv): Promise<void> {
  const settings = kafkaSettings(env);
  const broker = settings && new Broker(settings);
  await new RestoreGuard(store, new Cursors(store), broker).check().finally(() => broker?.close());
}
