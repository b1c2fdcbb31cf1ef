import { Module } from '@nestjs/common';
import { InvoicingModule } from '#invoicing';
import { ExportBooksHandler } from './books/export-books';
import { ExportDocumentHandler } from './documents/export-document';
import { ExportDocumentsHandler } from './documents/export-documents';
import { ExportReadingsHandler } from './readings/export-readings';
import { ShowReportHandler } from './report/show-report';

@Module({
  imports: [InvoicingModule],
  providers: [
    ExportBooksHandler,
    ExportDocumentHandler,
    ExportDocumentsHandler,
    ExportReadingsHandler,
    ShowReportHandler,
  ],
})
export class ExportsModule {}
