import { messageOf, present, type Progress, quoted } from '#basics';
import { Cursors, type EventReference, isInLog, type Store } from '#event-store';
import { ledgerHeads, type SettlementGuard } from '#invoicing';
import type { Broker } from './kafka/broker';
import { notInLedger } from './published-documents';
import { type PartitionRange, resumeAt } from './rules/offsets';
import { kafkaSettings } from './settings';

/** The cursors that hold what the last check found, for processes that are not told where Kafka is. */
const LACKS = 'ledger-lacks';
const UNCHECKED = 'ledger-unchecked';

/** Per partition, the offset up to which the topic has been checked. */
type Checked = Record<number, number> & { topicId?: string };

function checkedCursor(broker: Broker): string {
  return `checked:${broker.nameOf('invoices')}`;
}

/** Its message is meant for whoever asked for the run. */
export class CannotSettle extends Error {}

export class LedgerBehind extends CannotSettle {
  constructor(readonly number: string) {
    super(
      `the invoice topic holds the document ${quoted(number)}, which the ledger lacks. The store seems to be restored ` +
        'from an older backup, so nothing is settled or published: see `elnota recover --help`',
    );
  }
}

export class CannotTell extends CannotSettle {
  constructor(readonly loss: string) {
    super(
      `cannot tell whether the ledger holds every published document, since records are gone from the invoice topic ` +
        `unchecked (${loss}). Nothing is settled or published: see \`elnota ledger confirm --help\``,
    );
  }
}

/** Keeps a restored store from giving out again the numbers of documents that have left on the invoice topic. */
export class RestoreGuard implements SettlementGuard {
  private readonly cursors: Cursors;
  /** The ledgers' heads when this process last found them to hold all of the topic. */
  private passedAt?: EventReference[];
  private checking?: Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly broker: Broker | undefined,
    private readonly signal: AbortSignal = new AbortController().signal,
  ) {
    this.cursors = new Cursors(store);
  }

  /** Reads what is new on the topic. While Kafka is down, an earlier pass counts if the ledgers have not gone back. */
  async check(): Promise<void> {
    if (!this.broker) {
      const lacking = await this.cursors.get<string | null>(LACKS);
      if (lacking) throw new LedgerBehind(lacking);
      const loss = await this.cursors.get<string | null>(UNCHECKED);
      if (loss) throw new CannotTell(loss);
      return;
    }
    try {
      await (this.checking ??= this.compare(this.broker).finally(() => (this.checking = undefined)));
    } catch (error) {
      if (error instanceof CannotSettle) throw error;
      if (await this.hasPassed()) return;
      throw new CannotSettle(
        `cannot check the ledger against the invoice topic (${messageOf(error)}). Unless the store has been ` +
          'restored, it is safe to run `elnota settle` without ELNOTA_KAFKA_BROKERS',
        {
          cause: error,
        },
      );
    }
  }

  /** As `check`, but cheap enough to be asked all the time. */
  async expectPassed(): Promise<void> {
    if (!(await this.hasPassed())) await this.check();
  }

  /**
   * As `check`, but passes over the records that are gone, and says which those were. `record` is told of them once the
   * rest of the topic has passed, and before anyone can settle.
   */
  async confirm(record: (losses: readonly string[]) => Promise<void>, progress?: Progress): Promise<string[]> {
    const broker = present(this.broker, 'the broker');
    const { ranges, losses } = await this.unchecked(broker);
    await this.expectInLedger(broker, ranges, progress);
    if (losses.length > 0) await record(losses);
    await this.pass(broker, ranges);
    return losses;
  }

  private async hasPassed(): Promise<boolean> {
    if (!this.passedAt) return false;
    const heads = await ledgerHeads(this.store.readModels.db);
    for (const pin of this.passedAt) if (!(await isInLog(this.store.log, pin))) return false;
    this.passedAt = heads;
    return true;
  }

  private async compare(broker: Broker): Promise<void> {
    const { ranges, losses } = await this.unchecked(broker);
    const [loss] = losses;
    if (loss) {
      this.passedAt = undefined;
      await this.cursors.set(UNCHECKED, loss);
      await this.cursors.set(LACKS, null);
      throw new CannotTell(loss);
    }
    await this.expectInLedger(broker, ranges);
    await this.pass(broker, ranges);
  }

  /** What has yet to be checked: the ranges that the topic still holds, and the records that it no longer does. */
  private async unchecked(broker: Broker): Promise<{ ranges: PartitionRange[]; losses: string[] }> {
    const checked = (await this.cursors.get<Checked>(checkedCursor(broker))) ?? {};
    const losses = new Set<string>();
    const ranges = (await broker.ranges('invoices')).map((range) => {
      const { offset, loss } = resumeAt(range, { offset: checked[range.partition], topicId: checked.topicId });
      if (loss) losses.add(loss);
      return { ...range, first: offset };
    });
    return { ranges, losses: [...losses] };
  }

  private async expectInLedger(broker: Broker, ranges: readonly PartitionRange[], progress?: Progress): Promise<void> {
    const { readAll } = await import('./kafka/read-all.js');
    let count = 0;
    await readAll(broker, 'invoices', ranges, this.signal, async ({ records }) => {
      const [lacking] = await notInLedger(this.store, records);
      if (lacking) {
        this.passedAt = undefined;
        await this.cursors.set(LACKS, lacking.data.number);
        throw new LedgerBehind(lacking.data.number);
      }
      count += records.length;
      progress?.('published documents checked', count);
    });
  }

  private async pass(broker: Broker, ranges: readonly PartitionRange[]): Promise<void> {
    const { store, cursors } = this;
    const heads = await store.read(ledgerHeads);
    const ends = Object.fromEntries(ranges.map(({ partition, end }) => [partition, end]));
    await cursors.set(checkedCursor(broker), { ...ends, topicId: ranges[0]?.topicId } satisfies Checked, heads);
    for (const verdict of [LACKS, UNCHECKED]) await cursors.set(verdict, null);
    this.passedAt = heads;
  }
}

/** For the command line. It asks Kafka if the environment names it, and otherwise goes by what the service last found. */
export async function guardSettlement(store: Store, env: NodeJS.ProcessEnv): Promise<void> {
  const settings = kafkaSettings(env);
  const broker = settings && new (await import('./kafka/broker.js')).Broker(settings);
  await new RestoreGuard(store, broker).check().finally(() => broker?.close());
}
