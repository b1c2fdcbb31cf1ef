import type { Projection } from '#event-store/projection';
import { hoursProjection } from '#metering/hours.projection';
import { noticesProjection } from '#notices/notices.projection';
import { importsProjection } from '#reading-files/imports.projection';

/** Every projection, in the order they run: each may read the tables of those before it. */
export const PROJECTIONS: readonly Projection[] = [hoursProjection, importsProjection, noticesProjection];
