import { grouped, kiloText, unique } from '#basics';
import { type Hour, HOUR_MS, spanOfMonth } from '#calendar';
import { runsIn, spanIn, stintsIn } from '#contracts/rules';
import { type Channel, type ChannelHours, hoursOf, isWhole, type Ranking } from '#metering/rules';
import { type Bill, CALCULATION, deliveredIn } from '#rating/rules';
import { inputsFrom, type IssuedBill, type ReferencedBill } from '../referenced-inputs';
import { changed, instantName, monthName, type Wording } from './wording';

const MAX_NAMED = 3;

/** The words that come before the hour in a sentence. Consumption is the usual case, and needs none. */
const CHANNELS: Record<Channel, Wording & { unit: string }> = {
  activeImport: { en: '', sv: '', unit: 'kW' },
  activeExport: { en: 'Feed-in on ', sv: 'Inmatningen ', unit: 'kW' },
  reactiveImport: { en: 'Reactive power on ', sv: 'Reaktiv effekt ', unit: 'kVAr' },
  reactiveExport: { en: 'Reactive feed-in on ', sv: 'Reaktiv inmatning ', unit: 'kVAr' },
};

interface HourChange {
  readonly hour: Hour;
  readonly channel: Channel;
  readonly was?: number;
  readonly is?: number;
}

function whAt(hours: ChannelHours | undefined, index: number): number | undefined {
  return isWhole(hours?.state[index] ?? 0) ? hours?.wh[index] : undefined;
}

function* changedHours(before: IssuedBill, after: ReferencedBill): Generator<HourChange> {
  const { contract, inputs } = after.bill.rating;
  const earlier = inputsFrom(before.document, before.events);
  const later = inputsFrom({ contract: contract.id, calculation: CALCULATION }, after.events);
  const isSame = before.document.calculation === CALCULATION;
  const keyOf = ({ references }: Ranking): string => references.map(({ stream, hash }) => stream + hash).join();
  for (const month of after.bill.rating.monthsUsed.filter((one) => before.bill.rating.monthsUsed.includes(one))) {
    const [old, present] = [earlier.rankingIn(month), later.rankingIn(month)];
    if (old.references.length === 0 || (isSame && keyOf(old) === keyOf(present)) || !runsIn(contract, month)) continue;
    const [then, now, span] = [hoursOf(old), hoursOf(present), spanIn(contract, month)];
    const channels = stintsIn(contract, month, inputs.prices).flatMap(({ tariff }) => tariff.billedChannels);
    for (const channel of unique(channels)) {
      for (let hour = span.first; hour < span.end; hour++) {
        const index = hour - spanOfMonth(month).first;
        const [was, is] = [whAt(then[channel], index), whAt(now[channel], index)];
        if (was !== is) yield { hour, channel, was, is };
      }
    }
  }
}

/** Each month's energy in the tariff's direction, where it differs. */
function energyChanges(before: Bill, after: Bill): Wording[] {
  const was = deliveredIn(before).energy;
  return deliveredIn(after).energy.flatMap(({ month, kwh }) => {
    const [earlier, { en, sv }] = [was.find((other) => other.month === month), monthName(month)];
    const subject = { en: `The energy of ${en}`, sv: `Energin för ${sv}` };
    return earlier && earlier.kwh !== kwh ? changed(subject, earlier.kwh, kwh, 'kWh') : [];
  });
}

/** The hours whose values have changed. If they are many, it is the month's energy and the hours that decided a line. */
export function readingChanges(before: IssuedBill, after: ReferencedBill): Wording[] {
  const deciding = [before, after].flatMap(({ bill }) => bill.charges.flatMap(({ quantity }) => quantity.hours));
  const decides = ({ hour, channel }: HourChange): number =>
    Number(deciding.some((other) => other.hour === hour && other.channel === channel));
  const size = ({ was = 0, is = 0 }: HourChange): number => Math.abs(is - was);
  const changes = [...changedHours(before, after)].sort((a, b) => decides(b) - decides(a) || size(b) - size(a));
  const power = (wh: number | undefined): string | undefined => (wh === undefined ? undefined : kiloText(wh));
  const energy = changes.length > MAX_NAMED ? energyChanges(before.bill, after.bill) : [];
  const telling = energy.length > 0 ? changes.filter(decides) : changes;
  const named = telling.slice(0, MAX_NAMED).map(({ hour, channel, was, is }) => {
    const [{ en, sv, unit }, time] = [CHANNELS[channel], instantName(hour * HOUR_MS)];
    return changed({ en: en + time.en, sv: sv + time.sv }, power(was), power(is), unit);
  });
  const more = changes.length - named.length;
  if (more === 0) return [...energy, ...named];
  const [en, sv] = more === 1 ? ['hourly value', 'timvärde'] : ['hourly values', 'timvärden'];
  const rest =
    named.length > 0
      ? { en: `${grouped(more)} more ${en} changed`, sv: `Ytterligare ${grouped(more)} ${sv} ändrades` }
      : { en: `${grouped(more)} ${en} changed`, sv: `${grouped(more)} ${sv} ändrades` };
  return [...energy, ...named, rest];
}
