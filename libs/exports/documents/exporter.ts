import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { unique } from '#basics';
import { readEvents, type Store } from '#event-store';
import { type Document, DocumentIssued, entriesOfContracts, loadCompanies } from '#invoicing';
import { ERASED, loadCustomers, loadRecipients, type Party, partyOf, readLogo, updated } from '#parties';
import type { Pdf } from '../pdf/letter';
import { type ExportedFile, fileOf } from '../rules/file';
import { type BilledMonth, billedMonths, firstMonthShown } from '../rules/pdf/billed-months';
import { endpointOf, hasPersonalNumber, partiesOf } from '../rules/documents/identifiers';
import { type Format, lacksOf } from '../rules/documents/lacks';
import type { Outgoing } from '../rules/documents/swedish';

export const FORMATS = ['ubl', 'pdf', 'auto'] as const;

export const exportOptionsSchema = z.object({
  format: z
    .enum(FORMATS)
    .describe("`auto` follows the customer's way of delivery. Without one, it is UBL if Peppol can reach them."),
  currentDetails: z.boolean().optional().describe('Names the parties as they are now, not as when it was issued.'),
});

export type ExportOptions = z.infer<typeof exportOptionsSchema>;

export interface ExportedDocument {
  readonly number: string;
  /** Null if what it lacks would make it invalid. */
  readonly file: ExportedFile | null;
  readonly lacks: readonly string[];
}

export type MadeDocument = ExportedDocument & { readonly file: ExportedFile };

const UNPRINTABLE = 'holds signs that the font lacks, which are printed as question marks';
const MENDED_SINCE = 'details have been set since it was issued: export it with current details (--current-details)';

function formatFor(document: Document, { format }: ExportOptions): Format {
  if (format !== 'auto') return format;
  const { customer } = partiesOf(document);
  if (customer.delivery) return customer.delivery === 'peppol' ? 'ubl' : 'pdf';
  return customer.endpoint || (endpointOf(customer) && !hasPersonalNumber(customer)) ? 'ubl' : 'pdf';
}

/** Loads the parties' present details, and gives a function that puts them on a document. */
async function loadCurrentDetails(
  store: Store,
  documents: readonly Document[],
): Promise<(issued: Document) => Outgoing> {
  const { companies, versionsOf, recipientsOf } = await store.read(async (sql) => ({
    companies: (await loadCompanies(sql)).described,
    versionsOf: await loadCustomers(sql, unique(documents.map(({ customer }) => customer))),
    recipientsOf: await loadRecipients(sql, unique(documents.map(({ contract }) => contract))),
  }));
  const tidy = (party: Party): Party => updated<Party>(undefined, party);
  return (document) => {
    const described = companies.find(({ id }) => id === document.company);
    const company = described ? partyOf(described) : partiesOf(document).company;
    const customer = versionsOf(document.customer).at(-1)?.details ?? ERASED;
    const [seller, buyer] = document.selfBilled ? [customer, company] : [company, customer];
    const { reference, invoiceAddress } = recipientsOf(document.contract, document.customer).at(-1) ?? {};
    const current = { ...document, seller, buyer, reference, invoiceAddress };
    const detailsOf = (of: Document): unknown[] => [tidy(of.seller), tidy(of.buyer), of.reference, of.invoiceAddress];
    return isDeepStrictEqual(detailsOf(current), detailsOf(document)) ? document : { ...current, detailsUpdated: true };
  };
}

/** Reads only what had been issued to this customer by then, so that a document always gives the same PDF. */
async function loadBilledMonths(store: Store, document: Document): Promise<BilledMonth[]> {
  const { number, contract, customer, period } = document;
  const entries = await store.read((sql) => entriesOfContracts(sql, [contract]));
  const wanted = entries
    .slice(0, entries.findIndex((entry) => entry.number === number) + 1)
    .filter((entry) => entry.customer === customer && entry.period >= firstMonthShown(period));
  const issued = (await readEvents(store.log, wanted)).map((event) => DocumentIssued.read(event));
  return billedMonths(document, issued);
}

export async function logoOf({ log }: Store, { logo }: Party): Promise<Buffer | undefined> {
  return logo === undefined ? undefined : readLogo(log, logo);
}

export function pdfFile(number: string, { bytes, unprintable }: Pdf): { file: ExportedFile; lacks: string[] } {
  return { file: fileOf(`${number}.pdf`, 'application/pdf', bytes), lacks: unprintable ? [UNPRINTABLE] : [] };
}

/** The writers are imported on first use, since their libraries are slow to load. */
async function render(store: Store, document: Outgoing, format: Format): Promise<Omit<ExportedDocument, 'number'>> {
  await setImmediate(); // A month of documents must leave a service time for its other work.
  if (format === 'ubl') {
    const { ublOf } = await import('../rules/e-invoice/ubl.js');
    return { file: fileOf(`${document.number}.xml`, 'application/xml', ublOf(document)), lacks: [] };
  }
  const { pdfOf } = await import('../pdf/invoice-pdf.js');
  const [history, logo] = [await loadBilledMonths(store, document), await logoOf(store, partiesOf(document).company)];
  return pdfFile(document.number, await pdfOf(document, history, logo));
}

/** Turns issued documents into files. One that cannot be made stops no other. */
export async function exportAll(
  store: Store,
  documents: readonly Document[],
  options: ExportOptions,
): Promise<ExportedDocument[]> {
  const withCurrentDetails = await loadCurrentDetails(store, documents);
  const exported: ExportedDocument[] = [];
  for (const issued of documents) {
    const current = withCurrentDetails(issued);
    const document = options.currentDetails ? current : issued;
    const format = formatFor(document, options);
    const found = lacksOf(document, format);
    const hint = lacksOf(current, format).length < found.length ? [MENDED_SINCE] : [];
    const made = found.some(({ stops }) => stops) ? { file: null, lacks: [] } : await render(store, document, format);
    const lacks = [...found.map(({ text }) => text), ...hint, ...made.lacks];
    exported.push({ number: issued.number, file: made.file, lacks });
  }
  return exported;
}
