import { Module } from '@nestjs/common';
import { SettlementModule } from '#settlement/settlement.module';
import { ExportBooksHandler } from './export-books';
import { ExportDocumentHandler } from './export-document';
import { ExportDocumentsHandler } from './export-documents';
import { Exporter } from './exporter';
import { ShowReportHandler } from './show-report';

@Module({
  imports: [SettlementModule],
  providers: [Exporter, ExportBooksHandler, ExportDocumentHandler, ExportDocumentsHandler, ShowReportHandler],
})
export class ExportsModule {}
