import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { indexBy, type Money, parse } from '#basics';
import { instant } from '#calendar';
import type { Contract } from '#contracts';
import { readStream, Store } from '#event-store';
import { type Document, documentFrom, sideOf, type StoredDocument } from '#invoicing';
import { COMPANIES_STREAM, type Party } from '#parties';
import { readCustomerEvents } from './customer-events';
import { causeOf, judgeDocument } from '../recompute';
import type { Agreement } from '../rules/agreement';
import { companyEntries } from '../rules/replay/company-entries';
import type { TimelineEntry } from '../rules/replay/entry';
import { History } from '../rules/replay/history';
import { inputEntries } from '../rules/replay/input-entries';
import { ledgerEntries } from '../rules/replay/ledger-entries';
import { contractEntries, customerEntries } from '../rules/replay/party-entries';
import { readUnbilled } from './unbilled';

export interface Replayed {
  readonly customer: string;
  readonly asOf: string | null;
  /** Null if erased, or not yet known. */
  readonly details: Party | null;
  /** Those that were theirs at the time. */
  readonly contracts: readonly Contract[];
  /** In the order recorded. */
  readonly timeline: readonly TimelineEntry[];
  /** Null, unless the log is so damaged that the timeline lacks the readings and prices that have not been billed. */
  readonly damage: string | null;
  readonly documents: readonly Document[];
  /** For each document, whether its pinned inputs give it. */
  readonly checks: readonly (Agreement & { readonly number: string })[];
  /** No document differs. */
  readonly agrees: boolean;
  /** All that they have been billed, less compensation, VAT included. Elnota knows nothing of payments. */
  readonly balance: Money;
}

/** A customer's history, from events alone. `asOf` is an instant, and leaves out all that was recorded after it. */
export class Replay extends Query<Replayed> {
  constructor(
    readonly customer: string,
    readonly asOf?: string,
  ) {
    super();
  }
}

@QueryHandler(Replay)
export class ReplayHandler implements IQueryHandler<Replay> {
  constructor(private readonly store: Store) {}

  async execute({ customer, asOf }: Replay): Promise<Replayed> {
    const asOfMs = parse(instant.optional(), asOf, 'as of');
    const history = new History(await readCustomerEvents(this.store, customer), asOfMs);
    const { checks, inputs } = await this.recomputeAll(history);
    const ledger = ledgerEntries(history);
    const { unbilled, damage } = await readUnbilled(this.store, history).then(
      (entries) => ({ unbilled: entries, damage: null }),
      (error: unknown) => ({ unbilled: [], damage: causeOf(error) }),
    );
    const timeline = [
      ...companyEntries(history, await readStream(this.store.log, COMPANIES_STREAM)),
      ...customerEntries(history),
      ...contractEntries(history),
      ...inputs,
      ...ledger,
      ...unbilled,
    ];
    return {
      customer,
      asOf: asOfMs === undefined ? null : new Date(asOfMs).toISOString(),
      details: history.details(),
      contracts: history.contracts,
      timeline: timeline.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)),
      damage,
      documents: history.documents.map(({ data }) => documentFrom(data, history.details(data.customerPin.hash))),
      checks,
      agrees: checks.every(({ verdict }) => verdict !== 'differs'),
      balance: ledger.findLast(({ balance }) => balance)?.balance ?? '0.00',
    };
  }

  private async recomputeAll({ documents }: History): Promise<Pick<Replayed, 'checks'> & { inputs: TimelineEntry[] }> {
    const issued = new Map<string | null, StoredDocument>(documents.map(({ data }) => [data.number, data]));
    const checks: Replayed['checks'][number][] = [];
    const inputs: TimelineEntry[] = [];
    for (const document of issued.values()) {
      const { agreement, recomputed } = await judgeDocument(this.store.log, document, issued.get(document.credits));
      checks.push({ number: document.number, ...agreement });
      // A credit note pins the calculation that called for it, whose hours may be another customer's by then.
      if (!recomputed || document.kind !== 'invoice') continue;
      inputs.push(...inputEntries(recomputed, sideOf(document), issued.get(document.replaces)?.pins ?? []));
    }
    const distinct = indexBy(inputs, ({ stream, revision, contract, text }) =>
      [stream, revision, contract, text].join(),
    );
    return { checks, inputs: [...distinct.values()] };
  }
}
