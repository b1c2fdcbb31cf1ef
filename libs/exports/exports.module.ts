import { Module } from '@nestjs/common';
import { InvoicingModule } from '#invoicing';
import { ExportBooksHandler } from './books/export-books';
import { ExportDocumentHandler } from './documents/export-document';
import { ExportDocumentsHandler } from './documents/export-documents';
import { ExportStatementHandler, ExportStatementsHandler } from './documents/export-statements';
import { ShowLogoHandler } from './documents/show-logo';
import { ExportReadingsHandler } from './readings/export-readings';
import { ShowReportHandler } from './report/show-report';

@Module({
  imports: [InvoicingModule],
  providers: [
    ExportBooksHandler,
    ExportDocumentHandler,
    ExportDocumentsHandler,
    ExportReadingsHandler,
    ExportStatementHandler,
    ExportStatementsHandler,
    ShowLogoHandler,
    ShowReportHandler,
  ],
})
export class ExportsModule {}
