import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { uniqBy } from 'es-toolkit/array/uniqBy';
import { z } from 'zod';
import { breathe, inTurn, parse, unique } from '#basics';
import { instant } from '#calendar';
import { storedContractSchema } from '#contracts';
import { readStream, Store } from '#event-store';
import {
  documentFrom,
  documentSchema,
  sideOf,
  statementFrom,
  StatementIssued,
  statementSchema,
  type StoredDocument,
} from '#invoicing';
import { AddressSet, type PointAddress } from '#metering';
import { COMPANIES_STREAM, partyDetailsSchema } from '#parties';
import { causeOf, judgeDocument } from '../recompute';
import { agreementSchema } from '../rules/agreement';
import { companyEntries } from '../rules/replay/company-entries';
import { type TimelineEntry, timelineEntrySchema } from '../rules/replay/entry';
import { History } from '../rules/replay/history';
import { inputEntries } from '../rules/replay/input-entries';
import { ledgerEntries, withBalances } from '../rules/replay/ledger-entries';
import { contractEntries, customerEntries } from '../rules/replay/party-entries';
import { sinceErasure } from '../rules/verify/chain';
import { readCustomerEvents } from './customer-events';
import { readUnbilled } from './unbilled';

export const replayedSchema = z.object({
  customer: z.string(),
  asOf: z.string().nullable(),
  details: partyDetailsSchema.nullable().describe('Null if erased, or not yet known.'),
  contracts: z.array(storedContractSchema).describe("Those that were the customer's at the time."),
  timeline: z.array(timelineEntrySchema).describe('In the order recorded.'),
  damage: z.string().nullable().describe('The damage to the log, if any, that keeps unbilled inputs off the timeline.'),
  documents: z.array(documentSchema),
  statements: z.array(statementSchema),
  checks: z.array(agreementSchema.extend({ number: z.string() })).describe("Whether each document's inputs give it."),
  agrees: z.boolean().describe('No document differs.'),
  balance: z.string().describe('All that was billed, less compensation, VAT included. Payments are not known.'),
});

export type Replayed = z.infer<typeof replayedSchema>;

/** A customer's history, from events alone. `asOf` is an instant, and leaves out all that was recorded after it. */
export class Replay extends Query<Replayed> {
  constructor(
    readonly customer: string,
    readonly asOf?: string,
    /** Ends the work, as when nobody waits for it any longer. */
    readonly signal?: AbortSignal,
  ) {
    super();
  }
}

@QueryHandler(Replay)
export class ReplayHandler implements IQueryHandler<Replay> {
  constructor(private readonly store: Store) {}

  async execute({ customer, asOf, signal }: Replay): Promise<Replayed> {
    const asOfMs = parse(instant.optional(), asOf, 'as of', ['asOf']);
    const history = new History(await readCustomerEvents(this.store, customer), asOfMs);
    await breathe();
    const { checks, inputs } = await this.recomputeAll(history, signal);
    const ledger = withBalances((await inTurn(history.ledger, (event) => ledgerEntries(history, event))).flat());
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
      documents: await this.documentsOf(history),
      statements: StatementIssued.among(history.ledger).map(({ data }) =>
        statementFrom(data, history.details(data.customerPin.hash)),
      ),
      checks,
      agrees: checks.every(({ verdict }) => verdict !== 'differs'),
      balance: ledger.findLast(({ balance }) => balance)?.balance ?? '0.00',
    };
  }

  private async documentsOf(history: History): Promise<Replayed['documents']> {
    const addresses = new Map<string | undefined, PointAddress>();
    for (const stream of unique(history.documents.flatMap(({ data }) => data.addressPin?.stream ?? [])))
      for (const { event, data } of AddressSet.among(sinceErasure(await readStream(this.store.log, stream))))
        addresses.set(event.hash, data.address);
    return inTurn(history.documents, ({ data }) =>
      documentFrom(data, {
        customer: history.details(data.customerPin.hash),
        recipient: history.recipient(data.recipientPin?.hash),
        facilityAddress: addresses.get(data.addressPin?.hash),
      }),
    );
  }

  private async recomputeAll(
    { documents }: History,
    signal?: AbortSignal,
  ): Promise<Pick<Replayed, 'checks'> & { inputs: TimelineEntry[] }> {
    const issued = new Map<string | null, StoredDocument>(documents.map(({ data }) => [data.number, data]));
    const checks: Replayed['checks'] = [];
    const inputs: TimelineEntry[] = [];
    for (const document of issued.values()) {
      const { agreement, recomputed } = await judgeDocument(this.store.log, document, issued.get(document.credits));
      await breathe();
      signal?.throwIfAborted();
      checks.push({ number: document.number, ...agreement });
      // A credit note's inputs are those that caused it, and their hours may be another customer's by then.
      if (!recomputed || document.kind !== 'invoice') continue;
      inputs.push(...inputEntries(recomputed, sideOf(document), issued.get(document.replaces)?.pins ?? []));
    }
    return {
      checks,
      inputs: uniqBy(inputs, (entry) => [entry.stream, entry.revision, entry.contract, entry.text].join()),
    };
  }
}
