export { type Approval, approvalSchema } from './decisions/approval';
export * from './document';
export * from './ledger/ledger-events';
export { seriesOf } from './ledger/numbers';
export { inputsFrom, type ReferencedInputs } from './referenced-inputs';
export type { Compared, Preview } from './runs/preview';
