export * from './rules';
export { FormatsModule } from './formats.module';
export { type FileReport, ImportReadings, importReportSchema } from './import-readings';
export { fileSource, requestSource, type Source } from './source';
export { withContent } from './spool';
