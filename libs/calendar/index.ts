export * from './bank-days';
export * from './duration';
export * from './normal-time';
export * from './time-text';
export * from './window';
