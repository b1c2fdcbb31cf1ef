export * from './projections';
export * from './rules';
