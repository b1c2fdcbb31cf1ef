export * from './projections';
export * from './rules';
export { type Logo, logoFrom, readLogo, storeLogo } from './logos';
