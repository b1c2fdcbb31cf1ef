import { z } from 'zod';
import { groupBy, type Money, money, sum } from '#basics';
import type { Month } from '#calendar';
import { type Batch, defineTable, type LoggedEvent, type Projection, put, type Sql } from '#event-store';
import { ledgerProjection } from '#invoicing/projections';
import { DocumentIssued, type StoredDocument } from '#invoicing/rules';
import { isLiveStream, ReadingsBundled, ReadingsReceived, streamedBy } from '#metering/rules';

/** What has been issued. Credit notes count in the amounts, with their minus. */
export const tallySchema = z.object({
  invoices: z.int(),
  creditNotes: z.int(),
  net: z.string().describe('Of the documents for fees, as are `vat` and `total`.'),
  vat: z.string(),
  total: z.string(),
  compensation: z.string().describe('The total of the self-billed documents, which the company owes its producers.'),
});
type Tally = z.infer<typeof tallySchema>;

const TALLIES = defineTable({
  name: 'tallies',
  columns: { period: 'text', company: 'text', tally: 'text' },
  key: ['period', 'company'],
});

const LAST_READING = defineTable({
  name: 'last_reading',
  columns: { id: 'integer', recorded_at: 'text' },
  key: ['id'],
});

export function addedUp(tallies: readonly Partial<Tally>[]): Tally {
  const count = (field: 'invoices' | 'creditNotes'): number => tallies.reduce((all, one) => all + (one[field] ?? 0), 0);
  const amount = (field: 'net' | 'vat' | 'total' | 'compensation'): Money =>
    money(sum(tallies.flatMap((one) => one[field] ?? [])));
  return {
    invoices: count('invoices'),
    creditNotes: count('creditNotes'),
    net: amount('net'),
    vat: amount('vat'),
    total: amount('total'),
    compensation: amount('compensation'),
  };
}

function tallyOf({ kind, selfBilled, net, vat, total }: StoredDocument): Partial<Tally> {
  return {
    ...(kind === 'invoice' ? { invoices: 1 } : { creditNotes: 1 }),
    ...(selfBilled ? { compensation: total } : { net, vat, total }),
  };
}

/** A period's tallies by company. */
export async function loadTallies(sql: Sql, period: Month): Promise<Map<string, Tally>> {
  const rows = await sql.from(TALLIES).selectAll().where('period', '=', period).execute();
  return new Map(rows.map(({ company, tally }) => [company, JSON.parse(tally) as Tally]));
}

/** When the store last took in readings. */
export async function lastReadingAt(sql: Sql): Promise<string | null> {
  const row = await sql.from(LAST_READING).select('recorded_at').executeTakeFirst();
  return row?.recorded_at ?? null;
}

async function addDocuments(batch: Batch): Promise<void> {
  const documents =
    batch.resultOf(ledgerProjection)?.flatMap(({ document }) => document ?? []) ??
    DocumentIssued.among(batch.events).map(({ data }) => data);
  for (const [period, inPeriod] of groupBy(documents, (document) => document.period)) {
    const before = await loadTallies(batch.sql, period);
    const rows = [...groupBy(inPeriod, ({ company }) => company)].map(([company, own]) => {
      return { period, company, tally: JSON.stringify(addedUp([before.get(company) ?? {}, ...own.map(tallyOf)])) };
    });
    await put(batch.sql, TALLIES, rows);
  }
}

/** A fold is left out, since it brings nothing new. So are Elnota's own estimates, which would hide a silent head-end. */
function isArrival(event: LoggedEvent): boolean {
  if (ReadingsReceived.is(event)) return ReadingsReceived.read(event).method === undefined;
  return ReadingsBundled.is(event) && (isLiveStream(event.stream) || streamedBy(event) === 0);
}

/** Keeps running totals, so that an overview reads one row for each company however many documents there are. */
export const talliesProjection: Projection<void> = {
  name: 'tallies',
  tables: [TALLIES, LAST_READING],
  version: 3,
  async apply(batch) {
    await addDocuments(batch);
    const last = batch.events.findLast(isArrival);
    if (last) await put(batch.sql, LAST_READING, [{ id: 1, recorded_at: last.recordedAt }]);
  },
};
