import { Module } from '@nestjs/common';
import { ExplainHandler } from './explain/explain';
import { RebuildHandler } from './rebuild';
import { ReplayHandler } from './replay/replay';
import { VerifyHandler } from './verify/verify';

@Module({
  providers: [ExplainHandler, RebuildHandler, ReplayHandler, VerifyHandler],
})
export class AuditModule {}
