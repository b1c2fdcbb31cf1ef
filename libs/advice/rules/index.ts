export type { Choice, Curve } from './advice';
export type { Alternative } from './comparison';
export type { Change } from './impact';
export type { Subscribed } from './what-if';
