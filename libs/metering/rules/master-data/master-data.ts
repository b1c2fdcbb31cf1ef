import { indexBy } from '#basics';
import { type EventType, type LoggedEvent, referenceTo } from '#event-store/rules';
import { type Installation, InstallationRegistered, INSTALLATIONS_STREAM } from './installation';
import { type Outage, OutageRegistered, OUTAGES_STREAM } from './outage';
import { type MeteringPoint, PointRegistered, POINTS_STREAM } from './point';
import type { Amending, Registered } from './versions';

export const MASTER_DATA_STREAMS = [POINTS_STREAM, INSTALLATIONS_STREAM, OUTAGES_STREAM];

/** The points, installations and outages that some points' hours rest on. */
export interface MasterData {
  readonly points: readonly Registered<MeteringPoint>[];
  readonly installations: readonly Registered<Installation>[];
  readonly outages: readonly Registered<Outage>[];
}

function latest<T>(
  events: readonly LoggedEvent[],
  type: EventType<Amending<T>>,
  keyOf: (one: T) => string,
): Registered<T>[] {
  const versions = type
    .among(events)
    .sort((a, b) => a.event.revision - b.event.revision)
    .map(({ event, data }) => ({ ...data, was: undefined, reference: referenceTo(event) }));
  return [...indexBy(versions, keyOf).values()];
}

/** The last version of each among these events. */
export function masterDataFrom(events: readonly LoggedEvent[]): MasterData {
  return {
    points: latest<MeteringPoint>(events, PointRegistered, ({ id }) => id),
    installations: latest<Installation>(events, InstallationRegistered, ({ id }) => id),
    outages: latest<Outage>(events, OutageRegistered, ({ id, meteringPoint }) => `${id}\n${meteringPoint}`),
  };
}
