export * from './contract';
export { contractOf, contractSchema } from './contract-input';
export { ContractRegistered } from './events';
export * from './periods';
export { storedContractSchema } from './stored-contract';
