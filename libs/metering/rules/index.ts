export { bestFirst, type CountingValue, countingValues, hoursFrom } from './best-values';
export { whOfNumber, wholeWh } from './messages/energy';
export {
  isReadingsStream,
  pointMonthOf,
  reachOf,
  ReadingsReceived,
  ReadingsRetracted,
  readingsStream,
  type RetractedRange,
} from './events';
export { addToHours, type ChannelHours, isEstimated, isWhole, minuteOfMonth, type MonthHours } from './hours';
export { ImportFinished, ImportStarted, importStream } from './import-events';
export { messageSchema, meterConstant, parseMessage, readMessage, withCounters } from './messages/message';
export { packIntegers, unpackIntegers } from './packing';
export { periodEnd, periodStart } from './period';
export { checkRegisteredAt, isClockBehind, presentMs, type ClockAndLogTimes } from './messages/registered-at';
export { quickParse } from './messages/quick-parse';
export * from './reading';
export { differencesOf, MAX_REGISTER_WH } from './messages/registers';
export { hoursAbove, type HourTotals, type HourSelection, totalsOfHours, withoutEstimates } from './statistics';
