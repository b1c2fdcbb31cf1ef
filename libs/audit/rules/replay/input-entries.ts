/** The timeline of the readings and prices that mattered to a customer's invoices. */
import { groupBy, grouped, kilo, unique } from '#basics';
import { type Hour, hourText, type Month, normalTimeText, type Span } from '#calendar';
import { runsIn, spanIn } from '#contracts/rules';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import {
  type CountingValue,
  isReadingsStream,
  pointMonthOf,
  ReadingsRetracted,
  type RetractedRange,
} from '#metering/rules';
import type { Side } from '#rating/rules';
import { EnergyTaxSet, SpotPricesImported, TariffPublished } from '#tariffs/rules';
import { chargesOn, hourOfMinute, type Recomputed, valuesAt } from '../recomputed';
import { entryAt, type TimelineEntry } from './entry';

export const timeOf = (hour: Hour): string => normalTimeText(hourText(hour));
export const powerUnit = (channel: string): string => (channel.startsWith('active') ? 'kW' : 'kVAr');
export const powerText = (watts: number, channel: string): string => `${grouped(kilo(watts))} ${powerUnit(channel)}`;
export const energyText = (wh: number, channel: string): string => `${powerText(wh, channel)}h`;

/** Describes one delivery's values, which are in order of time. */
export function deliveryText(month: Month, values: readonly CountingValue[], detail = ''): string {
  const hours = unique([values[0], values.at(-1)].map((value) => timeOf(hourOfMinute(month, value?.minute ?? 0))));
  return `New ${values[0]?.data.quality} values for ${hours.join(' to ')}${detail} (${values[0]?.data.delivery})`;
}

export function overlaps({ from, until }: RetractedRange, month: Month, { first, end }: Span): boolean {
  return hourOfMinute(month, from) < end && hourOfMinute(month, until - 1) >= first;
}

export function priceEntries(events: readonly LoggedEvent[], areUnbilled = false): TimelineEntry[] {
  const entry = (event: LoggedEvent, text: string): TimelineEntry =>
    entryAt(event, { kind: 'price', text }, areUnbilled);
  return [
    ...TariffPublished.among(events).map(({ event, data }) =>
      entry(event, `Tariff ${data.tariff.id} from ${data.tariff.from}`),
    ),
    ...EnergyTaxSet.among(events).map(({ event, data: { rate } }) =>
      entry(event, `Energy tax of ${rate.standard} öre/kWh from ${rate.from}`),
    ),
    ...SpotPricesImported.among(events).map(({ event, data }) =>
      entry(event, `Spot prices of ${data.area} for ${data.month}`),
    ),
  ];
}

function readingsEntry({ inputs }: Recomputed, event: LoggedEvent, text: string, reason?: string): TimelineEntry {
  return entryAt(event, { kind: 'readings', contract: inputs.contract.id, text, reason });
}

/** Each month's energy, placed at the last event that has a part in it. */
function monthlyTotals(invoice: Recomputed): TimelineEntry[] {
  return invoice.bill.months.flatMap(({ month, determinants: { wh, estimatedWh }, tariff: { channel } }) => {
    const counting = new Set(invoice.valuesIn(month).map(({ event }) => event));
    const last = invoice.inputs.readingsIn(month).findLast((event) => counting.has(event));
    const estimated = estimatedWh > 0 ? `, ${energyText(estimatedWh, channel)} estimated` : '';
    const text = `${month} came to ${energyText(wh, channel)} of ${channel}${estimated}`;
    return last ? readingsEntry(invoice, last, text) : [];
  });
}

function decidingHours(invoice: Recomputed, side: Side): TimelineEntry[] {
  const deciding = chargesOn(invoice.bill, side).flatMap(({ quantity }) => quantity.hours);
  return deciding.flatMap(({ hour, channel, watts }) => {
    const [last] = valuesAt(invoice, hour, channel).sort((a, b) => b.event.revision - a.event.revision);
    if (!last) return [];
    const text = `${timeOf(hour)} was ${powerText(watts, channel)}, ${last.data.quality} (${last.data.delivery})`;
    return readingsEntry(invoice, last.event, text);
  });
}

/** What was delivered or retracted for the contract's own hours after an earlier event of a month's readings. */
function changesSince(invoice: Recomputed, earlier: EventReference): TimelineEntry[] {
  const { inputs, valuesIn } = invoice;
  const { month } = pointMonthOf(earlier.stream);
  const later = inputs.readingsIn(month).filter(({ revision }) => revision > earlier.revision);
  if (later.length === 0 || !runsIn(inputs.contract, month)) return [];
  const span = spanIn(inputs.contract, month);
  const values = valuesIn(month).filter(({ event }) => event.revision > earlier.revision);
  return [
    ...[...groupBy(values, ({ event }) => event)].map(([event, own]) =>
      readingsEntry(invoice, event, deliveryText(month, own)),
    ),
    ...ReadingsRetracted.among(later)
      .filter(({ data }) => data.values.some((withdrawn) => overlaps(withdrawn, month, span)))
      .map(({ event, data }) => readingsEntry(invoice, event, `Values of ${month} retracted`, data.reason)),
  ];
}

/** `replaced` are the inputs of the invoice that this one replaces, if that was this customer's too. */
export function inputEntries(invoice: Recomputed, side: Side, replaced: readonly EventReference[]): TimelineEntry[] {
  return [
    ...priceEntries(invoice.events),
    ...replaced.filter(({ stream }) => isReadingsStream(stream)).flatMap((earlier) => changesSince(invoice, earlier)),
    ...decidingHours(invoice, side),
    ...monthlyTotals(invoice),
  ];
}
