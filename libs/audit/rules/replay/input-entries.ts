/** The timeline of the readings and prices that mattered to a customer's invoices. */
import { sumBy } from 'es-toolkit/math/sumBy';
import { groupBy, grouped, indexBy, kilo, present, unique } from '#basics';
import { dayAt, type Hour, hourText, type Month, normalTimeText, type Span } from '#calendar';
import { runsIn, spanIn } from '#contracts/rules';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import {
  byArrival,
  type Channel,
  type CountingValue,
  type Delivered,
  isReadingsStream,
  lastDeliveryOf,
  monthOfStream,
  nameOf,
  ReadingsBundled,
  ReadingsRetracted,
  type Retraction,
} from '#metering/rules';
import type { Side } from '#rating/rules';
import { BaseAmountSet, EnergyTaxSet, SpotPricesImported, TariffPublished } from '#tariffs/rules';
import { chargesOn, hourOfMinute, type Recomputed, valuesAt } from '../recomputed';
import { entryAt, type TimelineEntry } from './entry';
import { masterDataEntries } from './master-data-entries';

export const timeOf = (hour: Hour): string => normalTimeText(hourText(hour));
export const powerUnit = (channel: string): string => (channel.startsWith('active') ? 'kW' : 'kVAr');
export const powerText = (watts: number, channel: string): string => `${grouped(kilo(watts))} ${powerUnit(channel)}`;
export const energyText = (wh: number, channel: string): string => `${powerText(wh, channel)}h`;

/** Describes one delivery's values, which are in order of time. */
export function deliveryText(month: Month, values: readonly CountingValue[], detail = ''): string {
  const hours = unique([values[0], values.at(-1)].map((value) => timeOf(hourOfMinute(month, value?.minute ?? 0))));
  const { reading } = present(values[0], 'a value');
  const others = byLastDelivery(values).size - 1;
  const more = others > 0 ? ` and ${grouped(others)} more deliveries` : '';
  return `New ${reading.quality} values for ${hours.join(' to ')}${detail} (${nameOf(reading)}${more})`;
}

/** The channels in which a retraction reaches into the span. */
export function retractedChannels({ values, derived = [] }: Retraction, month: Month, { first, end }: Span): Channel[] {
  return [
    ...values,
    ...derived.map(({ channel, minute, minutes }) => ({ channel, from: minute, until: minute + minutes })),
  ]
    .filter(({ from, until }) => hourOfMinute(month, from) < end && hourOfMinute(month, until - 1) >= first)
    .map(({ channel }) => channel);
}

/** The values by the delivery that completed each. Those that an outage or an installation gave alone are left out. */
export function byLastDelivery(values: readonly CountingValue[]): Map<Delivered, CountingValue[]> {
  const groups = groupBy(values, ({ reading }) => lastDeliveryOf(reading));
  groups.delete(undefined);
  return groups as Map<Delivered, CountingValue[]>;
}

/** More brief deliveries than these, of one kind and day, would flood the timeline. */
const MAX_LISTED = 12;

/** Each delivery's event and values. Many brief ones of the same kind become one, at the last of their events. */
export function condensed(
  deliveries: readonly (readonly [Delivered, CountingValue[]])[],
  kindOf: (values: readonly CountingValue[]) => unknown = () => '',
): [LoggedEvent, CountingValue[]][] {
  const alike = groupBy(deliveries, ([{ event, quality }, values]) =>
    ReadingsBundled.is(event) ? [dayAt(Date.parse(event.recordedAt)), quality, kindOf(values)].join() : values,
  );
  return [...alike.values()].flatMap((some): [LoggedEvent, CountingValue[]][] => {
    if (some.length <= MAX_LISTED) return some.map(([{ event }, values]) => [event, values]);
    const [last] = some.map(([delivered]) => delivered).sort(byArrival);
    const values = some.flatMap(([, own]) => own).sort((a, b) => a.minute - b.minute);
    return [[present(last, 'a delivery').event, values]];
  });
}

function lastDeliveryAmong(values: readonly CountingValue[]): Delivered | undefined {
  return lastDeliveryOf({ origins: unique(values.flatMap(({ reading }) => reading.origins)) });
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
    ...BaseAmountSet.among(events).map(({ event, data }) =>
      entry(event, `Price base amount of ${grouped(data.amount)} for ${data.year}`),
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
  return [...groupBy(invoice.bill.months, ({ month }) => month)].flatMap(([month, stints]) => {
    const { channel } = present(stints[0], 'a stint').tariff;
    const wh = sumBy(stints, ({ determinants }) => determinants.wh);
    const estimatedWh = sumBy(stints, ({ determinants }) => determinants.estimatedWh);
    const last = lastDeliveryAmong(invoice.valuesIn(month))?.event;
    const estimated = estimatedWh > 0 ? `, ${energyText(estimatedWh, channel)} estimated` : '';
    const text = `${month} came to ${energyText(wh, channel)} of ${channel}${estimated}`;
    return last ? readingsEntry(invoice, last, text) : [];
  });
}

function decidingHours(invoice: Recomputed, side: Side): TimelineEntry[] {
  const deciding = chargesOn(invoice.bill, side).flatMap(({ quantity }) => quantity.hours);
  return deciding.flatMap(({ hour, channel, watts }) => {
    const last = lastDeliveryAmong(valuesAt(invoice, hour, channel));
    if (!last) return [];
    const text = `${timeOf(hour)} was ${powerText(watts, channel)}, ${last.data.quality} (${last.data.delivery})`;
    return readingsEntry(invoice, last.event, text);
  });
}

/** What was delivered or retracted for the contract's own hours after the inputs of an earlier invoice. */
function changesSince(invoice: Recomputed, earlier: readonly EventReference[]): TimelineEntry[] {
  const { inputs, valuesIn } = invoice;
  const billed = indexBy(
    earlier.toSorted((a, b) => a.revision - b.revision),
    ({ stream }) => stream,
  );
  const later = new Set(
    invoice.events.filter(
      ({ stream, revision }) => isReadingsStream(stream) && revision > (billed.get(stream)?.revision ?? -1),
    ),
  );
  const months = unique([...billed.keys()].filter(isReadingsStream).map(monthOfStream));
  return months.flatMap((month) => {
    if (later.size === 0 || !runsIn(inputs.contract, month)) return [];
    const span = spanIn(inputs.contract, month);
    return [
      ...condensed([...byLastDelivery(valuesIn(month))].filter(([{ event }]) => later.has(event))).map(([event, own]) =>
        readingsEntry(invoice, event, deliveryText(month, own)),
      ),
      ...ReadingsRetracted.among([...later])
        .filter(
          ({ event, data }) => monthOfStream(event.stream) === month && retractedChannels(data, month, span).length > 0,
        )
        .map(({ event, data }) => readingsEntry(invoice, event, `Values of ${month} retracted`, data.reason)),
    ];
  });
}

/** `replaced` are the inputs of the invoice that this one replaces, if that was this customer's too. */
export function inputEntries(invoice: Recomputed, side: Side, replaced: readonly EventReference[]): TimelineEntry[] {
  return [
    ...priceEntries(invoice.events),
    ...masterDataEntries(invoice.inputs.contract, invoice.events),
    ...changesSince(invoice, replaced),
    ...decidingHours(invoice, side),
    ...monthlyTotals(invoice),
  ];
}
