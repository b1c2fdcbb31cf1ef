import { Module } from '@nestjs/common';
import { RecordReadingsHandler } from './record-readings';
import { RetractReadingsHandler } from './retract-readings';
import { SummarizeReadingsHandler } from './summarize-readings';

@Module({ providers: [RecordReadingsHandler, RetractReadingsHandler, SummarizeReadingsHandler] })
export class MeteringModule {}
