/** Loaded before the program, this makes it a release in which the projection of hours has changed. */
import { hoursProjection } from '#metering/projections';

Object.assign(hoursProjection, { version: (hoursProjection.version ?? 0) + 1 });
