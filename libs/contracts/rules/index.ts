export * from './contract';
export { contractOf, contractInputSchema } from './contract-input';
export { ContractRegistered } from './events';
export * from './periods';
export { storedContractSchema } from './stored-contract';
