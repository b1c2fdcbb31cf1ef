export { type ReadOptions, readOptionsSchema } from './options';
export { readPayload } from './payload';
