export {
  type Contract,
  daysIn,
  type MonthTerms,
  NO_END,
  type RegisteredContract,
  runsIn,
  runsOn,
  spanIn,
  termsIn,
} from './contract';
export { contractOf, contractSchema } from './contract-input';
export { ContractRegistered } from './events';
export { closingDay, endsYear, firstBilledMonth, monthsOfPeriod, periodFrom } from './periods';
export { newSubscriptions } from './refusals';
