export * from './rules';
export {
  countMeteredPoints,
  hoursProjection,
  lastMeteredMonth,
  type MeteredMonth,
  meteredMonths,
  meteredPoints,
  monthsOfPoint,
  streamsOfPoints,
} from './hours.projection';
export { importsProjection, unfinishedImports } from './imports.projection';
export { MeteringModule } from './metering.module';
export { RecordReadings } from './record-readings';
export { type DeliveredValues, retractedSchema, retractionSchema, RetractReadings } from './retract-readings';
export { readingsSummarySchema, SummarizeReadings } from './summarize-readings';
