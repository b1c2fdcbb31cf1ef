export {
  type Adjustments,
  type Amounts,
  amountsOf,
  type Bill,
  billPeriod,
  CALCULATION,
  decidedByEstimates,
  deliveredIn,
  digestOf,
  type Hold,
  HOLD_REASONS,
  type Side,
  SIDES,
} from './bill';
export { type Charge, chargeOf, chargesIn } from './charges';
export {
  contractDeterminants,
  type PinnedDeterminants,
  type PointMonth,
  productionAmong,
} from './determinants/contract-determinants';
export { masksOf } from './determinants/masks';
export { quartersFrom } from './determinants/quarters';
export { borrowsNames, type FixedInstalments, type Instalments, tookLackingNamesAsZero } from './instalments';
export { lineOf, type ManualLine } from './lines';
export { RatedMonth, Rating, type RatingInputs } from './rating';
export { tariffNotices } from './tariff-notices';
export { type DocumentLine, energySchema, type Totals, totalsSchema } from './totals';
