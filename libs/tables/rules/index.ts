export { asText } from './cells/as-text';
export { isUnitsRow, splitUnit, timeRoleOf, zoneIn, type Unit, unitIn, unitOf } from './cells/headers';
export { readId } from './cells/ids';
export { NO_VALUE, NumberReader } from './cells/numbers';
export * from './cells/times';
export { compact, namesSum, normalized } from './cells/words';
export { instantsIn, WALL_CLOCK, zoneName } from './cells/zones';
export { entriesIn, forEachEntry, type Unread } from './records/entries';
export {
  type Fields,
  isJson,
  nested,
  type RecordLayout,
  type RecordOptions,
  recordOptionsSchema,
  recordsIn,
} from './records/record-table';
export { findTable, firstRows, isWorkbook } from './sheets/find-table';
export { jsonSheet } from './sheets/json-sheet';
export type { Row, Sheet } from './sheets/sheet';
export { beginningOf, type Bytes, type Content, detached, type Text, wholeText } from './text/content';
export { contentOf, encodingName } from './text/encoding';
export { jsonEntries, parseJson } from './text/json';
export { linesOf } from './text/lines';
export { readWholeXml } from './text/xml';
export { jsonItemsIn } from './records/json-items';
