import type { Logger } from 'pino';
import type { Elnota } from '#elnota';
import type { Cursors } from '#event-store';
import type { Jobs } from './jobs';
import type { Metrics } from './metrics';
import type { Settings } from './settings';

/** The tokens by which a Nest module of the service gets the `Settings` and the `Logger`. */
export const SETTINGS = 'settings';
export const LOGGER = 'logger';

/** What every role works with. */
export interface Context extends Omit<Elnota, 'close'> {
  readonly settings: Settings;
  readonly cursors: Cursors;
  readonly jobs: Jobs;
  readonly metrics: Metrics;
  readonly log: Logger;
}
