export { ArchiveModule } from './archive.module';
export { BackUp } from './back-up';
export { EraseCustomer, erasedSchema } from './erase-customer';
export { customerDataSchema, ExportCustomer } from './export-customer';
export { ExportLog } from './export-log';
export { ImportLog } from './import-log';
export { newFile } from './new-file';
export type { LogFileEnding } from './rules/log-file';
