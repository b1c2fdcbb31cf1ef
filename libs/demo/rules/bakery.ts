/** The demo's bakery, whose head-end sends hourly registers by meter. Its meter is swapped in June. */
import { HOUR_MS, instantText, MINUTE_MS, type Month, monthsBetween } from '#calendar';
import type { Reading } from '#metering/rules';
import { type Load, monthOfReadings } from './loads';

const CONSTANT = 40;
const [OLD_METER, NEW_METER] = ['M-305', 'M-977'];

/** The old meter is taken down 23 minutes into the hour of the swap, and the new one is up eight minutes later. */
const [DOWN_MS, UP_MS] = [23 * MINUTE_MS, 31 * MINUTE_MS];
const swapHourMs = (year: number): number => Date.parse(`${year}-06-11T10:00+01:00`);
/** The head-end repeats this hour's register, so that the next hour gets the energy of two. */
const staleMs = (year: number): number => Date.parse(`${year}-12-09T11:00+01:00`);

export function bakeryInstallations(meteringPoint: string, year: number): object[] {
  const at = (sinceMs: number): string => instantText(swapHourMs(year) + sinceMs);
  const terms = { meteringPoint, constant: CONSTANT, digits: 6 };
  return [
    { id: 'I-1', meter: OLD_METER, ...terms, from: `${year - 4}-03-01T00:00+01:00`, until: at(DOWN_MS) },
    { id: 'I-2', meter: NEW_METER, ...terms, from: at(UP_MS), opening: { activeImport: 0 } },
  ];
}

/** The registers of a month's hours, as raw readings. */
export function bakeryReadings(point: string, load: Load, month: Month, seed: string): Reading[] {
  const year = Number(month.slice(0, 4));
  const readings: Reading[] = [];
  let [dialWh, dials] = [8_100_000, [] as number[]];
  const begin = (of: Month, meterId: string, startMs: number): void => {
    dials = [dialWh];
    if (of === month)
      readings.push({ meterId, startMs, minutes: 60, quality: 'measured', wh: {}, dials: { activeImport: dials } });
  };
  for (const each of monthsBetween(`${year}-01`, month)) {
    const { startMs, wh } = monthOfReadings(point, load, each, seed);
    const quarters = (wh.activeImport ?? []).map((value) => Math.round((value ?? 0) / CONSTANT));
    const count = (from: number, until: number): number =>
      quarters.slice(from, until).reduce((sum, value) => sum + value, 0);
    begin(each, startMs > swapHourMs(year) ? NEW_METER : OLD_METER, startMs);
    for (let first = 0; first < quarters.length; first += 4) {
      const hourMs = startMs + (first / 4) * HOUR_MS;
      if (hourMs === swapHourMs(year)) {
        dialWh += count(first, first + 2);
        begin(each, OLD_METER, hourMs + DOWN_MS);
        dialWh = count(first + 2, first + 4);
        begin(each, NEW_METER, hourMs + HOUR_MS);
        continue;
      }
      const before = dialWh;
      dialWh += count(first, first + 4);
      dials.push(hourMs + HOUR_MS === staleMs(year) ? before : dialWh);
    }
  }
  return readings;
}
