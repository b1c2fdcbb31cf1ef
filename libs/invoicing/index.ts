export * from './projections';
export * from './rules';
export { loadCompanies } from './companies/companies';
export { IsOfCompany, type Subject } from './companies/is-of-company';
export { companiesImportedSchema, ImportCompanies } from './companies/import-companies';
export { companyListSchema, ListCompanies } from './companies/list-companies';
export { SetReviewLimit } from './companies/set-review-limit';
export { Approve, owedSchema, withdrawalSchema, WithdrawApproval } from './decisions/approve';
export { reasonSchema } from './decisions/decide-on-ledger';
export { Decline, declinedSchema } from './decisions/decline';
export {
  importedLineSchema,
  ImportManualLines,
  linesImportedSchema,
  readManualLines,
} from './decisions/import-manual-lines';
export { contractHoldSchema, HoldContract } from './decisions/hold-contract';
export {
  addedLineSchema,
  AddManualLine,
  manualLineSchema,
  removedLineSchema,
  RemoveManualLine,
} from './decisions/manual-lines';
export { Unwaive, Waive, type Waiver, waiverSchema, waiverTextSchema } from './decisions/waive';
export { findDocumentEvent, showDocuments } from './documents/documents';
export { type DocumentFilter, type DocumentPage, documentPageSchema, ListDocuments } from './documents/list-documents';
export { RecoverDocuments } from './documents/recover-documents';
export { ShowDocument } from './documents/show-document';
export * from './holds/count-holds';
export {
  type HeldInvoice,
  heldInvoiceSchema,
  type HoldFilter,
  holdPageSchema,
  ListHolds,
  loadHolds,
} from './holds/list-holds';
export { ListWaiting, type Waiting, waitingSchema } from './holds/list-waiting';
export { loadOpenPeriods, type OpenPeriod, openPeriodSchema } from './holds/load-open-periods';
export { InvoicingModule, RecoveryModule } from './invoicing.module';
export { type ContractPeriod, ShowContract, type ShownContract, shownContractSchema } from './ledger/show-contract';
export { type Compensated, compensatedSchema, compensateOutages } from './outages/compensate-outages';
export { loadOutageStates } from './outages/load-outage-states';
export type { SettleOptions } from './runs/run';
export { Settle, type Settled, type SettledRun, settledSchema, SettlementGuard } from './runs/settle';
export { doubtAboutClock, lastKnownMs } from './runs/trusted-time';
export {
  ListStatements,
  ShowStatement,
  showStatements,
  type StatementFilter,
  statementPageSchema,
} from './statements/list-statements';
export { RecoverStatements } from './statements/recover-statements';
