export * from './rules';
export { DEFAULT_MAX_DAYS, EstimateReadings, type Estimation, estimationSchema } from './estimate-readings';
export { gapsSchema, type ShownGap } from './find-gaps';
export { GapsModule } from './gaps.module';
export { type ListedGap, ListGaps } from './list-gaps';
