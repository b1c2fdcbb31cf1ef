import { Module } from '@nestjs/common';
import { MeteringModule } from '#metering';
import { EstimateReadingsHandler } from './estimate-readings';
import { ListGapsHandler } from './list-gaps';

@Module({ imports: [MeteringModule], providers: [EstimateReadingsHandler, ListGapsHandler] })
export class GapsModule {}
