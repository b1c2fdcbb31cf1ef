/** What has changed in the meters, outages and summed points that a period's hours rest on. */
import { indexBy, unique } from '#basics';
import { earliest, HOUR_MS, spanOfMonth } from '#calendar';
import {
  endOf,
  type Installation,
  type Lasting,
  masterDataFrom,
  type MeteringPoint,
  type Outage,
} from '#metering/rules';
import type { ReferencedBill } from '../referenced-inputs';
import { changed, instantName, type Wording } from './wording';

/** Each thing as it was and as it is. One of the two is absent if that bill did not rest on it. */
function pairsOf<T extends { id: string; meter?: string }>(before: readonly T[], after: readonly T[]): [T?, T?][] {
  const keyOf = ({ id, meter }: T): string => JSON.stringify([id, meter]);
  const [was, is] = [indexBy(before, keyOf), indexBy(after, keyOf)];
  return unique([...is.keys(), ...was.keys()]).map((key) => [was.get(key), is.get(key)]);
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function installationChanges([was, is]: [Installation?, Installation?], billed: Lasting): Wording[] {
  const meter = (is ?? was)?.meter;
  if (!is)
    return [
      {
        en: `Meter ${meter} no longer counts at this point`,
        sv: `Mätare ${meter} räknas inte längre till anläggningen`,
      },
    ];
  if (!was)
    return [{ en: `Meter ${meter} now counts at this point`, sv: `Mätare ${meter} räknas nu till anläggningen` }];
  const of = (en: string, sv: string): Wording => ({ en: `Meter ${meter}'s ${en}`, sv: `${sv} för mätare ${meter}` });
  const corrected = ({ en, sv }: Wording): Wording => ({ en: `${en} changed`, sv: `${sv} ändrades` });
  const within = (one: Installation): number[] => [
    Math.max(one.fromMs, billed.fromMs),
    Math.min(endOf(one), endOf(billed)),
  ];
  const swapReadings = (one: Installation): unknown[] => [
    one.fromMs >= billed.fromMs && one.opening,
    endOf(one) <= endOf(billed) && one.closing,
  ];
  return [
    was.constant !== is.constant && changed(of('constant', 'Konstanten'), String(was.constant), String(is.constant)),
    was.digits !== is.digits && corrected(of('number of digits', 'Antalet siffror')),
    !isSame(within(was), within(is)) && corrected(of('time at this point', 'Tiden i anläggningen')),
    !isSame(swapReadings(was), swapReadings(is)) && corrected(of('reading at the swap', 'Mätarställningen vid bytet')),
  ].filter((wording) => wording !== false);
}

function outageChanges([was, is]: [Outage?, Outage?]): Wording[] {
  if (was?.fromMs === is?.fromMs && was?.untilMs === is?.untilMs) return [];
  const { en, sv } = instantName((is ?? was)?.fromMs ?? 0);
  if (!was) return [{ en: `An outage from ${en} was registered`, sv: `Ett avbrott från ${sv} har registrerats` }];
  if (!is) return [{ en: `The outage from ${en} no longer applies`, sv: `Avbrottet från ${sv} gäller inte längre` }];
  return [{ en: `The times of the outage from ${en} changed`, sv: `Tiderna för avbrottet från ${sv} ändrades` }];
}

function partChanges([was, is]: [MeteringPoint?, MeteringPoint?]): Wording[] {
  if (isSame(was?.sumOf, is?.sumOf)) return [];
  return [{ en: 'The metering points that are summed changed', sv: 'De mätpunkter som summeras har ändrats' }];
}

/** A bill can also refer to its meter's installation at another point, which is no business of this customer's. */
export function masterDataChanges(before: ReferencedBill, after: ReferencedBill): Wording[] {
  const [was, is] = [masterDataFrom(before.events), masterDataFrom(after.events)];
  const { period, rating } = after.bill;
  const { meteringPoint } = rating.contract;
  const first = rating.monthsUsed.reduce(earliest, period);
  const billed = { fromMs: spanOfMonth(first).first * HOUR_MS, untilMs: spanOfMonth(period).end * HOUR_MS };
  const own = ({ points, installations }: typeof was): Installation[] =>
    installations.filter((one) => (points[0]?.sumOf ?? [meteringPoint]).includes(one.meteringPoint));
  return [
    ...pairsOf<MeteringPoint>(was.points, is.points).flatMap(partChanges),
    ...pairsOf(own(was), own(is)).flatMap((pair) => installationChanges(pair, billed)),
    ...pairsOf<Outage>(was.outages, is.outages).flatMap(outageChanges),
  ];
}
