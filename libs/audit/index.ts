export * from './rules';
export { AuditModule } from './audit.module';
export { readCustomerEvents } from './customer-events';
export { DiskMap } from './disk-map';
export { Explain, type Explained } from './explain';
export { Rebuild } from './rebuild';
export { Replay, type Replayed } from './replay';
export { type Verified, Verify } from './verify';
