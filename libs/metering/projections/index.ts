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
  type PointMonth,
  type StoredMonth,
  streamsOfPoints,
} from './hours-table';
export { type ChangedMonth, hoursProjection } from './hours.projection';
export { importsProjection, unfinishedImports } from './imports.projection';
export { loadFacts, loadRankings } from './load-facts';
export * from './master-data.projection';
export { loadRawMonths, rawMeters, rawMonthsProjection } from './raw-months.projection';
