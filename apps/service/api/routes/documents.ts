import { z } from 'zod';
import { id } from '#basics';
import { month } from '#calendar';
import { documentSchema, ListDocuments, ShowDocument } from '#invoicing';
import { slug } from '#tariffs';
import { documentNumber, page, pageOf } from '../fields';
import { route } from '../route';

const filter = { contract: id.optional(), customer: id.optional(), company: slug.optional(), period: month.optional() };

export const DOCUMENT_ROUTES = [
  route('GET /documents', {
    does: 'List invoices and credit notes in the order issued, or follow them as a feed',
    role: 'read',
    command: 'invoices list',
    input: { ...filter, ...page },
    output: pageOf(documentSchema).extend({
      cursor: z.string().describe('Given as `after`, now or later, it brings all that was issued after this page.'),
    }),
    run: (wanted) => new ListDocuments(wanted),
  }),
  route('GET /documents/:number', {
    does: 'Show an invoice or a credit note',
    role: 'read',
    command: 'invoices show',
    input: { number: documentNumber },
    output: documentSchema,
    run: ({ number }) => new ShowDocument(number),
  }),
];
