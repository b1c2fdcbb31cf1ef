import { IANAZone, Info } from 'luxon';
import { memoized, text } from '#basics';
import { DAY_MS, MINUTE_MS } from '#calendar';

export const WALL_CLOCK = 'Europe/Stockholm';

export const zoneName = text(64).refine(
  (zone) => zone === 'normal' || IANAZone.isValidZone(zone),
  `must be normal or a zone such as ${WALL_CLOCK}`,
);

/** For a zone, the instants at which its clocks show a time: none in a skipped hour, and two in a doubled one. */
export const instantsIn = memoized((name: string) => {
  const zone = Info.normalizeZone(name === 'normal' ? 'UTC+1' : name);
  const offsetMs = (ms: number): number => zone.offset(ms) * MINUTE_MS;
  const around = memoized((day: number) => [...new Set([offsetMs((day - 1) * DAY_MS), offsetMs((day + 2) * DAY_MS)])]);
  const nearChange = memoized((localMs: number) =>
    around(Math.floor(localMs / DAY_MS)).flatMap((offset) =>
      offsetMs(localMs - offset) === offset ? localMs - offset : [],
    ),
  );
  return (localMs: number): number[] => {
    const offsets = around(Math.floor(localMs / DAY_MS));
    return offsets.length === 1 ? [localMs - (offsets[0] ?? 0)] : nearChange(localMs);
  };
});
