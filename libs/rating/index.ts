export * from './projections';
export * from './rules';
export { ListPeaks, type MonthPeaks, monthPeaksSchema, type PeakHour } from './list-peaks';
export { loadRatingInputs } from './load-inputs';
export { RatingModule } from './rating.module';
