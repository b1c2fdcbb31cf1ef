export type { Stretch } from './curve';
