export * from './company';
export * from './customer';
export * from './party';
