import { Module } from '@nestjs/common';
import { AcknowledgeNoticesHandler } from './acknowledge-notices';
import { ListNoticesHandler } from './list-notices';
import { RaiseNoticesHandler } from './raise-notices';

@Module({ providers: [AcknowledgeNoticesHandler, ListNoticesHandler, RaiseNoticesHandler] })
export class NoticesModule {}
