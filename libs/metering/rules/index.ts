export {
  countIn,
  holdsReadings,
  isLiveStream,
  isPointStream,
  isRawStream,
  isReadingsStream,
  lastingStream,
  liveStream,
  meterMonthOf,
  monthOfStream,
  pointMonthOf,
  rawStream,
  ReadingsBundled,
  ReadingsReceived,
  ReadingsRetracted,
  readingsStream,
  reachOf,
  receivedIn,
  type Retraction,
  streamedBy,
} from './events';
export {
  addToHours,
  type ChannelHours,
  instantOfMinute,
  isEstimated,
  isFromRegisters,
  isWhole,
  minuteOfMonth,
  type MonthHours,
  wholeHour,
} from './hours/hours';
export { packIntegers, unpackIntegers } from './hours/packing';
export { addToQuarters, emptyQuarters, type MonthQuarters } from './hours/quarters';
export { hoursAbove, type HourSelection, type HourTotals, totalsOfHours, withoutEstimates } from './hours/statistics';
export * from './hours/timeline';
export { ImportFinished, ImportStarted, importStream } from './import-events';
export * from './master-data/address';
export * from './master-data/installation';
export * from './master-data/master-data';
export * from './master-data/outage';
export * from './master-data/point';
export * from './master-data/versions';
export { exactWh, whOfNumber, wholeWh } from './messages/energy';
export { messageSchema, meterConstant, pointOf, readMessage } from './messages/message';
export { quickParse } from './messages/quick-parse';
export { checkRegisteredAt, type ClockAndLogTimes, isClockBehind, presentMs } from './messages/registered-at';
export * from './messages/value-messages';
export { stampOf } from './progress/month-update';
export { periodEnd, periodStart } from './period';
export * from './reading';
export { type MeterInUse, meterInUseSchema } from './registers/meters-in-use';
export { type Dial, MAX_REGISTER_WH, type Register } from './registers/register';
export { type Step, stepsOf } from './registers/steps';
export * from './validation/checks';
export * from './validation/suspects';
export { type CountingValue, countingValues, hoursOf, quartersOf } from './values/best-values';
export { byArrival, type Delivered } from './values/deliveries';
export { Facts } from './values/facts';
export { knownTotals } from './values/known-totals';
export {
  deliveriesOf,
  lastDeliveryOf,
  nameOf,
  type Origin,
  type Piece,
  type RankedReading,
} from './values/ranked-reading';
export { liveAmong } from './values/references';
export { timeOfMonth } from './values/sources';
export type { Unplaced } from './values/unplaced';
export { completeFacts, quickRankingOf, type Ranking, rankingOf, referencesOf } from './values/ranking';
