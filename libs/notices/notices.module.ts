import { Module } from '@nestjs/common';
import { AcknowledgeNoticesHandler } from './acknowledge-notices';
import { CheckNoticesHandler } from './check-notices';
import { ListNoticesHandler } from './list-notices';
import { RaiseNoticesHandler } from './raise-notices';

@Module({ providers: [AcknowledgeNoticesHandler, CheckNoticesHandler, ListNoticesHandler, RaiseNoticesHandler] })
export class NoticesModule {}
