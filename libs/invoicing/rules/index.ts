export { type Document, documentFrom, documentSchema, negatedAmounts, type StoredDocument } from './document';
export type { Approval } from './ledger/approval';
export {
  ContractHeld,
  ContractReleased,
  DocumentIssued,
  HoldLifted,
  InstalmentsFixed,
  InvoiceHeld,
  isLedgerStream,
  type LedgerEvent,
  ledgerStream,
  LinesApproved,
  LineWaived,
  ManualLineAdded,
  ManualLineRemoved,
  type OfContract,
  type OfPeriod,
  readLedgerEvent,
  WaiverWithdrawn,
} from './ledger/ledger-events';
export { sideOf } from './ledger/ledger-state';
export { seriesOf } from './ledger/numbers';
export { inputsFrom, type PinnedInputs } from './pinned-inputs';
export type { Compared, Preview } from './runs/preview';
