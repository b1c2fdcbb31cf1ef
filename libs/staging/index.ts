export { DiskMap } from './disk-map';
export { Listing } from './listing';
export { Refusals } from './refusals';
export { type Staged, Staging } from './staging';
