export * from './rules';
export { ArchiveModule } from './archive.module';
export { BackUp } from './back-up';
export { EraseCustomer } from './erase-customer';
export { ExportCustomer } from './export-customer';
export { ExportLog } from './export-log';
export { ImportLog } from './import-log';
export { newFile } from './new-file';
