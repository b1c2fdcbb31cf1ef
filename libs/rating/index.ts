export * from './rules';
export { determinantsProjection, repricedTariffs } from './determinants.projection';
export { ListPeaks, type MonthPeaks, monthPeaksSchema, type PeakHour } from './list-peaks';
export { loadRatingInputs } from './load-inputs';
export { RatingModule } from './rating.module';
