import { Module } from '@nestjs/common';
import { FoldReadingsHandler } from './fold-readings';
import { ListUnknownMetersHandler } from './list-unknown-meters';
import { RecordReadingsHandler } from './record-readings';
import { RetractReadingsHandler } from './retract-readings';
import { SummarizeReadingsHandler } from './summarize-readings';

@Module({
  providers: [
    FoldReadingsHandler,
    ListUnknownMetersHandler,
    RecordReadingsHandler,
    RetractReadingsHandler,
    SummarizeReadingsHandler,
  ],
})
export class MeteringModule {}
