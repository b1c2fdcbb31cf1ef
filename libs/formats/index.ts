export * from './rules';
export { FormatsModule } from './formats.module';
export { type FileReport, ImportReadings, KeyReused } from './import-readings';
export { importsProjection, unfinishedImports } from './imports.projection';
export { fileSource, requestSource } from './source';
