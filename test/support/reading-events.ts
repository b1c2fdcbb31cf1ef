import { chain, type Draft, emptyStream, type LoggedEvent } from '#event-store';
import { Facts, hoursOf, rankingOf, ReadingsReceived } from '#metering';
import type { ReceivedReading } from '../../libs/metering/rules/events';

export const JANUARY_MS = Date.parse('2025-01-01T00:00:00+01:00');

/** A delivery of measured hours from the start of January 2025, unless told otherwise. */
export function received(activeImport: (number | null)[], fields: Partial<ReceivedReading> = {}) {
  const usual = {
    delivery: 'file:a:0',
    registeredAtMs: 1,
    startMs: JANUARY_MS,
    minutes: 60,
    quality: 'measured',
  } as const;
  return ReadingsReceived.draft({ ...usual, reach: {}, wh: { activeImport }, ...fields });
}

export function streamOf(...drafts: Draft[]) {
  return chain(emptyStream('readings-2025-01-P'), drafts, { actor: 'test', recordedAt: '2025-03-01T00:00:00.000Z' });
}

/** A point's month, as these events give it. */
export const rankingFrom = (month: string, events: LoggedEvent[], point = 'P') =>
  rankingOf(Facts.among(events), point, month);
export const hoursFrom = (...given: Parameters<typeof rankingFrom>) => hoursOf(rankingFrom(...given));
