export type { Ending } from './archive';
