export * from './rules';
export { ContractsModule } from './contracts.module';
export {
  contractedPoints,
  contractIdsOfCustomer,
  contractIdsOnTariff,
  contractsOnTariff,
  contractsProjection,
  contractSummaries,
  findContracts,
  loadContract,
  loadContracts,
  registrationBefore,
  registrationsOf,
} from './contracts.projection';
export { type ContractTableOptions, readContractEntries } from './files/contracts-table';
export { ImportContracts } from './import-contracts';
export { type ContractFilter, ListContracts, type ListedContract } from './list-contracts';
