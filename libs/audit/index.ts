export * from './rules';
export { AuditModule } from './audit.module';
export { readCustomerEvents } from './replay/customer-events';
export { Explain, type Explained, explainedSchema } from './explain/explain';
export { Rebuild } from './rebuild';
export { Replay, type Replayed, replayedSchema } from './replay/replay';
export { type Verified, verifiedSchema, Verify } from './verify/verify';
