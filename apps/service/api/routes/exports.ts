import { allPages } from '#basics';
import {
  booksRequestSchema,
  bytesOf,
  ExportBooks,
  ExportDocument,
  ExportDocuments,
  type ExportedFile,
  exportOptionsSchema,
  reportCsv,
  selectionSchema,
  ShowReport,
  zipOf,
} from '#exports';
import { documentNumber } from '../fields';
import { Download, type Route, route } from '../route';

const ZIP = 'application/zip';

const selection = selectionSchema.shape;

function download({ file, lacks }: { file: ExportedFile; lacks?: readonly string[] }): Download {
  return new Download(file.mediaType, file.name, bytesOf(file), lacks);
}

function oneDocument(format: 'ubl' | 'pdf', type: string, does: string): Route {
  return route(`GET /documents/:number/${format}`, {
    does,
    role: 'read',
    command: 'invoices export',
    input: { number: documentNumber, currentDetails: exportOptionsSchema.shape.currentDetails },
    files: [type],
    run: async ({ number, currentDetails }, { execute }) =>
      download(await execute(new ExportDocument(number, { format, currentDetails }))),
  });
}

export const EXPORT_ROUTES = [
  oneDocument('ubl', 'application/xml', 'Give a document as a Peppol e-invoice, or say which details it lacks'),
  oneDocument('pdf', 'application/pdf', 'Give a document as PDF'),
  route('GET /archive', {
    does: 'Give the documents of a period or a month of issue as a zip, whose lacks.txt names those that lack details',
    role: 'read',
    command: 'invoices export',
    input: { ...selection, ...exportOptionsSchema.shape },
    files: [ZIP],
    run(request, { execute }) {
      const pages = allPages((after) => execute(new ExportDocuments({ ...request, after })));
      return new Download(ZIP, `documents-${request.period ?? request.issued ?? ''}.zip`, zipOf(pages));
    },
  }),
  route('GET /books', {
    does: "Give a company's month as SIE 4 vouchers for the general ledger",
    role: 'read',
    command: 'books',
    input: booksRequestSchema.shape,
    files: ['application/octet-stream'],
    run: async (request, { execute }) => download(await execute(new ExportBooks(request))),
  }),
  route('GET /report', {
    does: "Sum a month's revenue, VAT and energy tax, and the year-end charges accrued so far",
    role: 'read',
    command: 'report',
    input: selection,
    run: (request) => new ShowReport(request),
  }),
  route('GET /report/csv', {
    does: 'Give the report as CSV for a Swedish Excel',
    role: 'read',
    command: 'report --csv',
    input: selection,
    files: ['text/csv'],
    run: async (request, { execute }) => download({ file: reportCsv(await execute(new ShowReport(request))) }),
  }),
];
