export * from './rules';
export { isUrl } from './address';
export { connect, type StoreAddress, type Tables } from './connect';
export { Cursors } from './cursors';
export {
  Conflict,
  type EventLog,
  headOf,
  isInLog,
  MAX_APPEND_BYTES,
  pagesOf,
  type Position,
  readStream,
  retryOnConflict,
  START,
  StoreUnavailable,
} from './event-log';
export { LogTime } from './log-time';
export { newPairing } from './models-file';
export type { Batch, Projection } from './projection';
export { type EventPlace, readEvents } from './read-events';
export { type Advance, lockReadModels, type Projector } from './read-models';
export { countRows, type Database, put, type Select, type Sql, type Subquery, type Update } from './sql/database';
export { containing, startingWith } from './sql/patterns';
export { SqlLog } from './sql/sql-log';
export { SqliteDatabase } from './sql/sqlite';
export { defineTable, type RowOf, type SchemaOf, type Table } from './sql/table';
export { Store } from './store';
export {
  expectWholeLog,
  isImportUnfinished,
  LOG_IMPORT_TABLES,
  markedUnfinished,
  UNFINISHED_IMPORT,
} from './unfinished-import';
export { eventOfEachRow, lastEventOf, type Witnessed } from './witnesses';
