export * from './rules';
export {
  DEFAULT_MAX_DAYS,
  EstimateReadings,
  type Estimation,
  estimationReportSchema,
  estimationSchema,
} from './estimate-readings';
export { gapsSchema, type ShownGap } from './find-gaps';
export { GapsModule } from './gaps.module';
export { gapListSchema, type ListedGap, listedGapSchema, ListGaps } from './list-gaps';
