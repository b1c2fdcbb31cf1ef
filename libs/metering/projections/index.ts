export { addressesProjection, loadAddresses } from './addresses.projection';
export { type Changes, followChanges } from './follow-changes';
export {
  countMeteredPoints,
  involvedMonths,
  lastMeteredMonth,
  type MeteredMonth,
  meteredMonths,
  meteredPoints,
  monthsOfPoint,
  nameOfMonth,
  type PointMonth,
  streamsOfPoints,
} from './hours-table';
export { type ChangedMonth, hoursProjection, monthsChangedBy, monthsTouchedBy } from './hours.projection';
export { importsProjection, unfinishedImports } from './imports.projection';
export { loadFacts, loadRankingOf, loadRankings, readerOf } from './load-facts';
export * from './master-data.projection';
export { readReferenced, readWithLive } from './read-readings';
export { streamsOf, streamsProjection } from './streams.projection';
