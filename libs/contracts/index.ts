export * from './rules';
export { ContractsModule } from './contracts.module';
export * from './contracts.projection';
export { type ContractTableOptions, readContractEntries } from './files/contracts-table';
export { contractsImportedSchema, ImportContracts } from './import-contracts';
export { type ContractFilter, ListContracts, type ListedContract, listedContractSchema } from './list-contracts';
