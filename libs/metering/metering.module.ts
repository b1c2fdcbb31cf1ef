import { Module } from '@nestjs/common';
import { RecordReadingsHandler } from './record-readings';
import { SummarizeReadingsHandler } from './summarize-readings';

@Module({ providers: [RecordReadingsHandler, SummarizeReadingsHandler] })
export class MeteringModule {}
