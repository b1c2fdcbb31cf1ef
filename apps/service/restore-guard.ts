import { messageOf, quoted } from '#basics/refusal';
import { Cursors } from '#event-store/cursors';
import { isInLog } from '#event-store/event-log';
import type { Pin } from '#event-store/rules/event';
import type { Sql } from '#event-store/sql/database';
import type { Store } from '#event-store/store';
import type { SettlementGuard } from '#settlement/settle';
import type { Broker } from './kafka/broker';
import { notInLedger } from './published-documents';
import { kafkaSettings } from './settings';

/** The cursor that holds what the last check found, for processes that are not told where Kafka is. */
const VERDICT = 'ledger-lacks';

/** Its message is meant for whoever asked for the run. */
export class CannotSettle extends Error {}

class LedgerBehind extends CannotSettle {
  constructor(readonly number: string) {
    super(
      `the invoice topic holds the document ${quoted(number)}, which the ledger lacks. The store seems to be restored ` +
        'from an older backup, so nothing is settled or published: see `elnota recover --help`',
    );
  }
}

export function ledgerHeads(sql: Sql): Promise<Pin[]> {
  return sql.all('SELECT stream, revision, hash FROM ledgers');
}

/** Keeps a restored store from giving out again the numbers of documents that have left on the invoice topic. */
export class RestoreGuard implements SettlementGuard {
  private readonly cursors: Cursors;
  /** The ledgers' heads when this process last found them to hold all of the topic. */
  private passedAt?: Pin[];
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
      const lacking = await this.cursors.get<string | null>(VERDICT);
      if (lacking) throw new LedgerBehind(lacking);
      return;
    }
    try {
      await (this.checking ??= this.compare(this.broker).finally(() => (this.checking = undefined)));
    } catch (error) {
      if (error instanceof LedgerBehind) throw error;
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

  private async hasPassed(): Promise<boolean> {
    if (!this.passedAt) return false;
    const heads = await ledgerHeads(this.store.readModels.db);
    for (const pin of this.passedAt) if (!(await isInLog(this.store.log, pin))) return false;
    this.passedAt = heads;
    return true;
  }

  private async compare(broker: Broker): Promise<void> {
    const { store, cursors } = this;
    const { readAll } = await import('./kafka/read-all.js');
    const cursor = `checked:${broker.nameOf('invoices')}`;
    const checked = (await cursors.get<Record<number, number>>(cursor)) ?? {};
    const ranges = await broker.ranges('invoices');
    const unchecked = ranges.map(({ partition, first, end }) => {
      const from = checked[partition] ?? first;
      return { partition, first: from < first || from > end ? first : from, end };
    });
    try {
      await readAll(broker, 'invoices', unchecked, this.signal, async ({ records }) => {
        const [lacking] = await notInLedger(store, records);
        if (lacking) throw new LedgerBehind(lacking.data.number);
      });
    } catch (error) {
      if (error instanceof LedgerBehind) {
        this.passedAt = undefined;
        await cursors.set(VERDICT, error.number);
      }
      throw error;
    }
    const heads = await store.read(ledgerHeads);
    await cursors.set(cursor, Object.fromEntries(ranges.map(({ partition, end }) => [partition, end])), heads);
    await cursors.set(VERDICT, null);
    this.passedAt = heads;
  }
}

/** For the command line. It asks Kafka if the environment names it, and otherwise goes by what the service last found. */
export async function guardSettlement(store: Store, env: NodeJS.ProcessEnv): Promise<void> {
  const settings = kafkaSettings(env);
  const broker = settings && new (await import('./kafka/broker.js')).Broker(settings);
  await new RestoreGuard(store, broker).check().finally(() => broker?.close());
}
