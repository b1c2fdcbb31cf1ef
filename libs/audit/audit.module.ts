import { Module } from '@nestjs/common';
import { ExplainHandler } from './explain';
import { RebuildHandler } from './rebuild';
import { ReplayHandler } from './replay';
import { VerifyHandler } from './verify';

@Module({
  providers: [ExplainHandler, RebuildHandler, ReplayHandler, VerifyHandler],
})
export class AuditModule {}
