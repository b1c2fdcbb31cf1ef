import { Module } from '@nestjs/common';
import { BackUpHandler } from './back-up';
import { EraseCustomerHandler } from './erase-customer';
import { ExplainHandler } from './explain';
import { ExportCustomerHandler } from './export-customer';
import { ExportLogHandler } from './export-log';
import { ImportLogHandler } from './import-log';
import { RebuildHandler } from './rebuild';
import { ReplayHandler } from './replay';
import { VerifyHandler } from './verify';

@Module({
  providers: [
    BackUpHandler,
    EraseCustomerHandler,
    ExplainHandler,
    ExportCustomerHandler,
    ExportLogHandler,
    ImportLogHandler,
    RebuildHandler,
    ReplayHandler,
    VerifyHandler,
  ],
})
export class AuditModule {}
