import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AccessModule } from '#access';
import { AdviceModule } from '#advice';
import { ArchiveModule } from '#archive';
import { ContractsModule } from '#contracts';
import { DeskModule } from '#desk';
import { ExportsModule } from '#exports';
import { FormatsModule } from '#formats';
import { GapsModule } from '#gaps';
import { InvoicingModule } from '#invoicing';
import { MeteringModule } from '#metering';
import { NoticesModule } from '#notices';
import { RatingModule } from '#rating';
import { EltariffModule, TariffsModule } from '#tariffs';
import { Api } from './api';
import { Gate } from './gate';
import { NoSuchRouteFilter } from './problems';

@Module({
  imports: [
    AccessModule,
    AdviceModule,
    ArchiveModule,
    RatingModule,
    ContractsModule,
    DeskModule,
    EltariffModule,
    ExportsModule,
    GapsModule,
    MeteringModule,
    NoticesModule,
    FormatsModule,
    InvoicingModule,
    TariffsModule,
  ],
  providers: [Api, Gate, { provide: APP_FILTER, useClass: NoSuchRouteFilter }],
})
export class ApiModule {}
