export {
  countDocumentsAfter,
  entriesOfContracts,
  entriesOfNumbers,
  findStandEntries,
  lastSettledPeriod,
} from './ledger-entries';
export { ledgerHeads, ledgerProjection, loadLastNumbers, loadStates } from './ledger.projection';
export { countDue, dueProjection, isDue } from './due.projection';
export { findStatements, statementsAfter, statementsNumbered, usesStatements } from './statement-tables';
