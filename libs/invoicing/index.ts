export * from './rules';
export { Approve, owedSchema } from './acts/approve';
export { HoldContract } from './acts/hold-contract';
export { reasonSchema } from './acts/ledger-act';
export { AddManualLine, manualLineSchema, RemoveManualLine } from './acts/manual-lines';
export { Unwaive, Waive, type Waiver, waiverTextSchema } from './acts/waive';
export { ImportCompanies } from './companies/import-companies';
export { ListCompanies } from './companies/list-companies';
export { loadCompanies } from './companies/load-companies';
export { SetReviewLimit } from './companies/set-review-limit';
export { findDocumentEvent, showDocuments } from './documents/documents';
export { type DocumentFilter, ListDocuments } from './documents/list-documents';
export { readPinned } from './documents/pinned-events';
export { RecoverDocuments, RecoveryModule } from './documents/recover-documents';
export { ShowDocument } from './documents/show-document';
export {
  countHolds,
  countHoldsThrough,
  type HeldInvoice,
  type HoldCount,
  type HoldFilter,
  ListHolds,
  loadHolds,
} from './holds/list-holds';
export { InvoicingModule } from './invoicing.module';
export {
  countDocumentsAfter,
  entriesOfContracts,
  entriesOfNumbers,
  type EntryRow,
  lastSettledPeriod,
} from './ledger/ledger-entries';
export { ledgerHeads, ledgerProjection, loadAllSeries, loadStates } from './ledger/ledger.projection';
export { type ContractPeriod, ShowContract, type ShownContract } from './ledger/show-contract';
export { countDue, dueProjection, isDue, loadDueOf } from './runs/due.projection';
export { Settle, type Settled, SettlementGuard, type SettleOptions } from './runs/settle';
