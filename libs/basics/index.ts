export { breathe, inTurn } from './breathe';
export type { Caller, Progress } from './caller';
export { chunks, groupBy, indexBy, memoized, unique } from './collections';
export {
  ERROR_CODES,
  MAX_PROBLEMS,
  messageOf,
  NotFound,
  placed,
  present,
  type Problem,
  quoted,
  ValidationError,
} from './errors';
export { type Lazy, longJson } from './long-json';
export { luhnDigit, passesLuhn } from './luhn';
export { Decimal, grouped, kilo, kiloText, type Money, money, negated, ONE, roundToOre, sum, ZERO } from './money';
export { Mutex } from './mutex';
export { PACKAGE_ROOT, VERSION } from './package';
export { allPages, MAX_PAGE, type Paged, paged, pageOf, type PageRequest } from './paging';
export { randomFrom } from './random';
export { check, decimal, type Entry, fieldProblem, id, MAX_ID_LENGTH, parse, signedDecimal, text } from './schema';
export { commaList, readVariables, whole, yesOrNo } from './variables';
