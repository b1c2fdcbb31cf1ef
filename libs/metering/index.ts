export * from './projections';
export * from './rules';
export { ListUnknownMeters, loadUnplaced, type UnknownMeter, unknownMeterSchema } from './list-unknown-meters';
export { MeteringModule } from './metering.module';
export { RecordReadings } from './record-readings';
export { type DeliveredValues, retractedSchema, retractionSchema, RetractReadings } from './retract-readings';
export { readingsSummarySchema, SummarizeReadings } from './summarize-readings';
export { foldedSchema, FoldReadings, foldStreams } from './fold-readings';
export { loadMetersInUse } from './load-meters-in-use';
