export { ImportStarted, importStream } from './events';
export { type ReadOptions, readOptionsSchema } from './options';
export { readPayload } from './payload';
export { isUnitsRow } from './table/words';
