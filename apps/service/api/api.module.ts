import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AccessModule } from '#access/access.module';
import { AdviceModule } from '#advice/advice.module';
import { AuditModule } from '#audit/audit.module';
import { ContractsModule } from '#contracts/contracts.module';
import { DeskModule } from '#desk/desk.module';
import { EltariffModule } from '#eltariff/eltariff.module';
import { ExportsModule } from '#exports/exports.module';
import { GapsModule } from '#gaps/gaps.module';
import { MeteringModule } from '#metering/metering.module';
import { NoticesModule } from '#notices/notices.module';
import { ReadingFilesModule } from '#reading-files/reading-files.module';
import { SettlementModule } from '#settlement/settlement.module';
import { TariffsModule } from '#tariffs/tariffs.module';
import { Api } from './api';
import { Gate } from './gate';
import { NoSuchRouteFilter } from './problems';

@Module({
  imports: [
    AccessModule,
    AdviceModule,
    AuditModule,
    ContractsModule,
    DeskModule,
    EltariffModule,
    ExportsModule,
    GapsModule,
    MeteringModule,
    NoticesModule,
    ReadingFilesModule,
    SettlementModule,
    TariffsModule,
  ],
  providers: [Api, Gate, { provide: APP_FILTER, useClass: NoSuchRouteFilter }],
})
export class ApiModule {}
