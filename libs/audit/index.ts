export * from './rules';
export { AuditModule } from './audit.module';
export { readCustomerEvents } from './replay/customer-events';
export { DiskMap } from './verify/disk-map';
export { Explain, type Explained } from './explain/explain';
export { Rebuild } from './rebuild';
export { Replay, type Replayed } from './replay/replay';
export { type Verified, Verify } from './verify/verify';
