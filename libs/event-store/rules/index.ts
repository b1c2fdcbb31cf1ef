export * from './event';
export * from './shards';
