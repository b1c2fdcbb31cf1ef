export * from './rules';
export { FormatsModule } from './formats.module';
export { type FileReport, ImportReadings, importReportSchema } from './import-readings';
export { fileSource, requestSource, type Source } from './source';
export { withContent } from './spool';
export { SPOT_UNITS } from './rules/spot/claims';
export { readSpotPrices, type SpotOptions, spotOptionsSchema } from './rules/spot/read-spot-prices';
