import { type DynamicModule, Module } from '@nestjs/common';
import { RecoveryModule } from '#invoicing';
import { MeteringModule } from '#metering';
import { NoticesModule } from '#notices';
import { ConfirmLedgerHandler } from './guard/confirm-ledger';
import { RecoverLedgerHandler } from './guard/recover-ledger';
import { RestoreGuard } from './guard/restore-guard';
import { Ingestion } from './ingest';
import { Broker } from './kafka/broker';
import { Publisher } from './publish';
import { ValuesPublisher } from './publish-values';
import type { KafkaSettings } from './settings';
import { TopicCheck } from './topic-check';

/** The restore guard with its commands, and a `Broker` if there are settings for one. */
@Module({ imports: [NoticesModule, RecoveryModule], providers: [ConfirmLedgerHandler, RecoverLedgerHandler] })
export class MessagingModule {
  static on(settings: KafkaSettings | undefined): DynamicModule {
    const providers = [RestoreGuard, ...(settings ? [{ provide: Broker, useValue: new Broker(settings) }] : [])];
    return { module: MessagingModule, global: true, providers, exports: providers };
  }
}

/** The work that a service keeps doing on the topics. It needs a `Broker` and a `Supervisor`. */
@Module({
  imports: [MeteringModule],
  providers: [Ingestion, Publisher, TopicCheck, ValuesPublisher],
  exports: [Ingestion, Publisher, TopicCheck, ValuesPublisher],
})
export class StreamingModule {}
