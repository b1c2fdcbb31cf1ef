import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { unique } from '#basics';
import { readEvents, Store } from '#event-store';
import { type Document, DocumentIssued, entriesOfContracts, loadCompanies } from '#invoicing';
import { ERASED, loadCustomers, type Party, partyOf, updated } from '#parties';
import { type ExportedFile, fileOf } from '../rules/file';
import { type BilledMonth, firstMonthShown, historyOf } from '../rules/pdf/billed-months';
import { endpointOf, hasPersonalNumber, partiesOf } from '../rules/documents/identifiers';
import { type Format, lacksOf } from '../rules/documents/lacks';
import type { Outgoing } from '../rules/documents/swedish';
import { ublOf } from '../rules/e-invoice/ubl';

export const FORMATS = ['ubl', 'pdf', 'auto'] as const;

export const exportOptionsSchema = z.object({
  /** `auto` is UBL for a customer that Peppol can reach, and PDF for any other. */
  format: z.enum(FORMATS),
  /** Names the parties as they are registered now, and not as they were when it was issued. */
  currentDetails: z.boolean().optional(),
});

export type ExportOptions = z.infer<typeof exportOptionsSchema>;

export interface ExportedDocument {
  readonly number: string;
  /** Null if what it lacks would make it invalid. */
  readonly file: ExportedFile | null;
  readonly lacks: readonly string[];
}

const MENDED = 'details have been set since it was issued: export it with current details (--current-details)';

function formatFor(document: Document, { format }: ExportOptions): Format {
  if (format !== 'auto') return format;
  const { customer } = partiesOf(document);
  return customer.endpoint || (endpointOf(customer) && !hasPersonalNumber(customer)) ? 'ubl' : 'pdf';
}

/** Turns issued documents into files. */
@Injectable()
export class Exporter {
  constructor(private readonly store: Store) {}

  async export(documents: readonly Document[], options: ExportOptions): Promise<ExportedDocument[]> {
    const withCurrentDetails = await this.currentDetails(documents);
    const exported: ExportedDocument[] = [];
    for (const issued of documents) {
      const current = withCurrentDetails(issued);
      const document = options.currentDetails ? current : issued;
      const format = formatFor(document, options);
      const lacks = lacksOf(document, format);
      const { file, unprinted = [] } = lacks.some(({ stops }) => stops)
        ? { file: null }
        : await this.render(document, format);
      const hint = lacksOf(current, format).length < lacks.length ? [MENDED] : [];
      exported.push({ number: issued.number, file, lacks: [...lacks.map(({ text }) => text), ...hint, ...unprinted] });
    }
    return exported;
  }

  private async render(document: Outgoing, format: Format): Promise<{ file: ExportedFile; unprinted?: string[] }> {
    if (format === 'ubl') return { file: fileOf(`${document.number}.xml`, 'application/xml', ublOf(document)) };
    const { pdfOf } = await import('../pdf/invoice-pdf.js');
    await setImmediate(); // A month of PDFs must leave a service time for its other work.
    const { bytes, unprintable } = await pdfOf(document, await this.history(document));
    return {
      file: fileOf(`${document.number}.pdf`, 'application/pdf', bytes),
      unprinted: unprintable ? ['holds signs that the font lacks, which are printed as question marks'] : [],
    };
  }

  private async currentDetails(documents: readonly Document[]): Promise<(document: Document) => Outgoing> {
    const { companies, versionsOf } = await this.store.read(async (sql) => ({
      companies: (await loadCompanies(sql)).described,
      versionsOf: await loadCustomers(sql, unique(documents.map(({ customer }) => customer))),
    }));
    const tidy = (party: Party): Party => updated<Party>(undefined, party);
    return (document) => {
      const then = partiesOf(document);
      const described = companies.find(({ id }) => id === document.company);
      const company = described ? partyOf(described) : then.company;
      const customer = versionsOf(document.customer).at(-1)?.details ?? ERASED;
      const [seller, buyer] = document.selfBilled ? [customer, company] : [company, customer];
      const isSame = isDeepStrictEqual([seller, buyer].map(tidy), [document.seller, document.buyer].map(tidy));
      return isSame ? document : { ...document, seller, buyer, detailsUpdated: true };
    };
  }

  /** Only what had been issued by then, and to this customer, so that a document always gives the same PDF. */
  private async history({ number, contract, customer, period }: Document): Promise<BilledMonth[]> {
    const entries = await this.store.read((sql) => entriesOfContracts(sql, [contract]));
    const wanted = entries
      .slice(0, entries.findIndex((entry) => entry.number === number) + 1)
      .filter((entry) => entry.customer === customer && entry.period >= firstMonthShown(period));
    const events = await readEvents(this.store.log, wanted);
    return historyOf(
      period,
      events.map((event) => DocumentIssued.read(event)),
    );
  }
}
