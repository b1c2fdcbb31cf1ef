export { eraseAddresses } from './addresses';
export { type Imported, importedSchema } from './amendments';
export { fileOptionsSchema, type MasterDataFile } from './stage-file';
export { ImportInstallations } from './import-installations';
export { ImportOutages, type OutagesImported, outagesImportedSchema } from './import-outages';
export { ImportPoints } from './import-points';
export {
  type ListedInstallation,
  listedInstallationSchema,
  type ListedOutage,
  listedOutageSchema,
  type ListedPoint,
  listedPointSchema,
  ListInstallations,
  ListOutages,
  ListPoints,
} from './list-master-data';
export { MasterDataModule } from './master-data.module';
export { installationInputSchema, outageInputSchema, pointInputSchema } from './rules/inputs';
