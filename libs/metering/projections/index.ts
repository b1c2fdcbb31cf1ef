export {
  countMeteredPoints,
  hoursProjection,
  lastMeteredMonth,
  type MeteredMonth,
  meteredMonths,
  meteredPoints,
  monthsOfPoint,
  streamsOfPoints,
} from './hours.projection';
export { importsProjection, unfinishedImports } from './imports.projection';
