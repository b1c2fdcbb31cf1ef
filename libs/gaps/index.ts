export * from './rules';
export {
  DEFAULT_MAX_DAYS,
  EstimateReadings,
  type EstimationReport,
  estimationReportSchema,
  estimationRequestSchema,
} from './estimate-readings';
export { gapFilterSchema, type GapSummary } from './find-gaps';
export { GapsModule } from './gaps.module';
export { type ListedGap, listedGapSchema, ListGaps } from './list-gaps';
