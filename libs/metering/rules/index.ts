export { bestFirst, type CountingValue, countingValues, hoursFrom } from './best-values';
export { whOfNumber, wholeWh } from './energy';
export {
  isReadingsStream,
  pointMonthOf,
  reachOf,
  ReadingsReceived,
  ReadingsRetracted,
  readingsStream,
  type Withdrawn,
} from './events';
export { addToHours, type ChannelHours, isEstimated, isWhole, minuteOfMonth, type MonthHours } from './hours';
export { ImportFinished, ImportStarted, importStream } from './import-events';
export { checkRegisteredAt, messageSchema, meterConstant, parseMessage, readMessage, withCounters } from './message';
export { pack, unpack } from './packing';
export { periodEnd, periodStart } from './period';
export { isClockBehind, presentMs, type Times } from './present';
export { quickParse } from './quick-parse';
export {
  byMonth,
  type Channel,
  CHANNELS,
  channelsOf,
  countValues,
  type Delivery,
  maxWh,
  type PerChannel,
  QUALITIES,
  type Quality,
  type Reading,
  type Register,
  type Resolution,
  RESOLUTIONS,
} from './reading';
export { differencesOf, MAX_REGISTER_WH } from './registers';
export { hoursAbove, type HourTotals, type Selection, totalsOfHours, withoutEstimates } from './statistics';
