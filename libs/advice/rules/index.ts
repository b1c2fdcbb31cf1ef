export type { Choice, Curve } from './savings';
export type { Alternative } from './comparison';
export type { RevenueChange } from './impact';
export type { Subscribed } from './what-if';
export { type Forecast, forecastSchema } from './year-end';
