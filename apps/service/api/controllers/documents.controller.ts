import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { allPages, id } from '#basics';
import { month } from '#calendar';
import {
  booksRequestSchema,
  bytesOf,
  ExportBooks,
  ExportDocument,
  ExportDocuments,
  type ExportedFile,
  exportOptionsSchema,
  ExportStatement,
  ExportStatements,
  reportCsv,
  reportRequestSchema,
  reportSchema,
  selectionSchema,
  ShowLogo,
  ShowReport,
  zipOf,
} from '#exports';
import {
  documentPageSchema,
  documentSchema,
  ListDocuments,
  ListStatements,
  ShowDocument,
  ShowStatement,
  statementPageSchema,
  statementSchema,
} from '#invoicing';
import { slug } from '#tariffs';
import { flag, ofDocument, page } from '../fields';
import { ApiController, Download, Downloads, Input, KeptBy, Returns, Role, Summary } from '../route';

const filter = z
  .object({ contract: id, customer: id, company: slug, period: month, markCredited: flag })
  .partial()
  .extend(page);
const statements = z.object({ customer: id, company: slug, issued: month }).partial().extend(page);
const manyStatements = z.object({ company: slug.optional(), issued: month });
const ofLogo = z.object({ logo: slug });
const oneFile = ofDocument.extend({ currentDetails: exportOptionsSchema.shape.currentDetails });
const manyFiles = selectionSchema.extend(exportOptionsSchema.shape);

function download({ file, lacks }: { file: ExportedFile; lacks?: readonly string[] }): Download {
  return new Download(file.mediaType, file.name, bytesOf(file), lacks);
}

@Controller('v1')
@Role('read')
export class DocumentsController extends ApiController {
  @Get('documents')
  @KeptBy('company')
  @Summary('List invoices and credit notes in the order issued, or follow them as a feed')
  @Returns(documentPageSchema, 'invoices list')
  list(@Input(filter) wanted: z.infer<typeof filter>) {
    return this.queries.execute(new ListDocuments(wanted));
  }

  @Get('documents/:number')
  @KeptBy('number')
  @Summary('Show an invoice or a credit note')
  @Returns(documentSchema, 'invoices show')
  show(@Input(ofDocument) { number }: z.infer<typeof ofDocument>) {
    return this.queries.execute(new ShowDocument(number));
  }

  @Get('documents/:number/ubl')
  @KeptBy('number')
  @Summary('Give a document as a Peppol e-invoice, or say which details it lacks')
  @Downloads('application/xml', 'invoices export')
  async ubl(@Input(oneFile) { number, ...options }: z.infer<typeof oneFile>) {
    return download(await this.queries.execute(new ExportDocument(number, { format: 'ubl', ...options })));
  }

  @Get('documents/:number/pdf')
  @KeptBy('number')
  @Summary('Give a document as PDF')
  @Downloads('application/pdf', 'invoices export')
  async pdf(@Input(oneFile) { number, ...options }: z.infer<typeof oneFile>) {
    return download(await this.queries.execute(new ExportDocument(number, { format: 'pdf', ...options })));
  }

  @Get('archive')
  @KeptBy('company')
  @Summary('Give the documents of a period or a month of issue as a zip, whose lacks.txt names those that lack details')
  @Downloads('application/zip', 'invoices export')
  archive(@Input(manyFiles) request: z.infer<typeof manyFiles>) {
    const pages = allPages((after) => this.queries.execute(new ExportDocuments({ ...request, after })));
    return new Download('application/zip', `documents-${request.period ?? request.issued ?? ''}.zip`, zipOf(pages));
  }

  @Get('statements')
  @KeptBy('company')
  @Summary('List statements in the order issued, or follow them as a feed')
  @Returns(statementPageSchema, 'statements list')
  statements(@Input(statements) wanted: z.infer<typeof statements>) {
    return this.queries.execute(new ListStatements(wanted));
  }

  @Get('statements/:number')
  @KeptBy('number')
  @Summary('Show a statement')
  @Returns(statementSchema, 'statements show')
  statement(@Input(ofDocument) { number }: z.infer<typeof ofDocument>) {
    return this.queries.execute(new ShowStatement(number));
  }

  @Get('statements/:number/pdf')
  @KeptBy('number')
  @Summary('Give a statement as PDF')
  @Downloads('application/pdf', 'statements export')
  async statementPdf(@Input(ofDocument) { number }: z.infer<typeof ofDocument>) {
    return download(await this.queries.execute(new ExportStatement(number)));
  }

  @Get('archive/statements')
  @KeptBy('company')
  @Summary('Give the statements of a month of issue as a zip of PDFs')
  @Downloads('application/zip', 'statements export')
  statementArchive(@Input(manyStatements) request: z.infer<typeof manyStatements>) {
    const pages = allPages((after) => this.queries.execute(new ExportStatements({ ...request, after })));
    return new Download('application/zip', `statements-${request.issued}.zip`, zipOf(pages));
  }

  @Get('logos/:logo')
  @KeptBy()
  @Summary("Give a grid company's logo, by the id that its documents have")
  @Downloads('image/png')
  async logo(@Input(ofLogo) { logo }: z.infer<typeof ofLogo>) {
    return download({ file: await this.queries.execute(new ShowLogo(logo)) });
  }

  @Get('books')
  @KeptBy('company')
  @Summary("Give a company's month as SIE 4 vouchers for the general ledger")
  @Downloads('application/octet-stream', 'books')
  async books(@Input(booksRequestSchema) request: z.infer<typeof booksRequestSchema>) {
    return download(await this.queries.execute(new ExportBooks(request)));
  }

  @Get('report')
  @KeptBy('company')
  @Summary("Sum a month's or a year's revenue, VAT and energy tax, and the year-end charges accrued so far")
  @Returns(z.array(reportSchema), 'report')
  report(@Input(reportRequestSchema) request: z.infer<typeof reportRequestSchema>) {
    return this.queries.execute(new ShowReport(request));
  }

  @Get('report/csv')
  @KeptBy('company')
  @Summary('Give the report as CSV for a Swedish Excel')
  @Downloads('text/csv', 'report --csv')
  async csv(@Input(reportRequestSchema) request: z.infer<typeof reportRequestSchema>) {
    return download({ file: reportCsv(await this.report(request)) });
  }
}
