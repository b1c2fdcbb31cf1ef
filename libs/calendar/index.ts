export * from './bank-days';
export * from './duration';
export { easterSunday } from './holidays';
export * from './normal-time';
export * from './time-text';
export * from './window';
