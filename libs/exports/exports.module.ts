import { Module } from '@nestjs/common';
import { InvoicingModule } from '#invoicing';
import { ExportBooksHandler } from './books/export-books';
import { ExportDocumentHandler } from './documents/export-document';
import { ExportDocumentsHandler } from './documents/export-documents';
import { ShowReportHandler } from './report/show-report';

@Module({
  imports: [InvoicingModule],
  providers: [ExportBooksHandler, ExportDocumentHandler, ExportDocumentsHandler, ShowReportHandler],
})
export class ExportsModule {}
