import { Module } from '@nestjs/common';
import { MeteringModule } from '#metering/metering.module';
import { ImportReadingsHandler } from './import-readings';

@Module({ imports: [MeteringModule], providers: [ImportReadingsHandler] })
export class ReadingFilesModule {}
