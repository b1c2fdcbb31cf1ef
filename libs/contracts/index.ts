export * from './projections';
export * from './rules';
export { expectNoOtherCompany, loadCompaniesOf } from './companies-of';
export { ContractsModule } from './contracts.module';
export { readContractEntries } from './files/contracts-table';
export { contractsImportedSchema, ImportContracts } from './import-contracts';
export {
  type ContractFilter,
  ListContracts,
  type ListedContract,
  listedContractSchema,
  withDetails,
} from './list-contracts';
