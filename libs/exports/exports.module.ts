import { Module } from '@nestjs/common';
import { InvoicingModule } from '#invoicing';
import { ExportBooksHandler } from './export-books';
import { ExportDocumentHandler } from './export-document';
import { ExportDocumentsHandler } from './export-documents';
import { Exporter } from './exporter';
import { ShowReportHandler } from './show-report';

@Module({
  imports: [InvoicingModule],
  providers: [Exporter, ExportBooksHandler, ExportDocumentHandler, ExportDocumentsHandler, ShowReportHandler],
})
export class ExportsModule {}
