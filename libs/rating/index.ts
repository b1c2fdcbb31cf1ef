export * from './projections';
export * from './rules';
export { ListPeaks, type MonthPeaks, monthPeaksSchema, type PeakHour } from './list-peaks';
export { loadRatingInputs } from './load-inputs';
export { loadKnownMonth } from './load-known-month';
export { loadSuspects } from './load-suspects';
export { loadSuspicions } from './load-suspicions';
export { RatingModule } from './rating.module';
