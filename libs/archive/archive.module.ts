import { Module } from '@nestjs/common';
import { AuditModule } from '#audit';
import { BackUpHandler } from './back-up';
import { EraseCustomerHandler } from './erase-customer';
import { ExportCustomerHandler } from './export-customer';
import { ExportLogHandler } from './export-log';
import { ImportLogHandler } from './import-log';

@Module({
  imports: [AuditModule],
  providers: [BackUpHandler, EraseCustomerHandler, ExportCustomerHandler, ExportLogHandler, ImportLogHandler],
})
export class ArchiveModule {}
