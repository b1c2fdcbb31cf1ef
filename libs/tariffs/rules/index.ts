export { beyondLimit, CalculationFailed, isWithinLimit } from './calculation-failed';
export type { ImportOptions } from './eltariff/translate';
export { EnergyTaxSet, PRICES_STREAM, type SpotMonth, SpotPricesImported, spotStream, TariffPublished } from './events';
export { type Formula, parseFormula, printFormula } from './formula';
export { evaluate, FUNCTIONS, holds, type Reach, type Scope, type Value, valueOfAmount } from './functions';
export {
  area,
  companyOf,
  ENERGY_TAX_CODE,
  isParameter,
  MANUAL_CODE,
  type Measure,
  type NoticeRule,
  ownValue,
  type Parameter,
  slug,
  type TariffDefinition,
} from './language';
export { PriceList, TAX_KINDS, type TaxKind } from './price-list';
export {
  type Measures,
  type Measuring,
  needsNeighbours,
  priceOf,
  type Purpose,
  quarterChannelsOf,
  spotAreasOf,
  Tariff,
  type TariffLine,
  type Terms,
} from './tariff';
export { readTariffFile, writeTariffFile } from './tariff-file';
export { furthest, isTerm, PLACEHOLDER, usesOf } from './uses';
