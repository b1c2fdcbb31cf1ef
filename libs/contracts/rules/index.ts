export * from './contract';
export { contractOf, contractInputSchema } from './contract-input';
export { ContractRegistered } from './events';
export * from './periods';
export * from './stints';
export { billedTwice } from './summed-points';
export { problemsOf } from './validation';
export { storedContractSchema } from './stored-contract';
export { lineNamesOf, lineNamesSchema } from './line-names';
