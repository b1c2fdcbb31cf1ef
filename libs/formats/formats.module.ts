import { Module } from '@nestjs/common';
import { MeteringModule } from '#metering';
import { ImportReadingsHandler } from './import-readings';

@Module({ imports: [MeteringModule], providers: [ImportReadingsHandler] })
export class FormatsModule {}
