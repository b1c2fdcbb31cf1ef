export type { Ending } from './log-file';
