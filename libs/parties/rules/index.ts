export * from './company';
export * from './customer';
export { ERASED } from './erased';
export * from './party';
