export { countDocumentsAfter, entriesOfContracts, entriesOfNumbers, lastSettledPeriod } from './ledger-entries';
export { ledgerHeads, ledgerProjection, loadAllSeries, loadStates } from './ledger.projection';
export { countDue, dueProjection, isDue } from './due.projection';
