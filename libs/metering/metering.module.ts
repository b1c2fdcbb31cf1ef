import { Module } from '@nestjs/common';
import { ListUnknownMetersHandler } from './list-unknown-meters';
import { RecordReadingsHandler } from './record-readings';
import { RetractReadingsHandler } from './retract-readings';
import { SummarizeReadingsHandler } from './summarize-readings';

@Module({
  providers: [ListUnknownMetersHandler, RecordReadingsHandler, RetractReadingsHandler, SummarizeReadingsHandler],
})
export class MeteringModule {}
