/** The timeline of the readings and prices that mattered to a customer's invoices. */
import { groupBy, grouped, kilo, unique } from '#basics';
import { type Hour, hourText, type Month, normalTimeText, type Span } from '#calendar';
import { runsIn, spanIn } from '#contracts/rules';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import { type CountingValue, isReadingsStream, pointMonthOf, ReadingsRetracted, type Withdrawn } from '#metering/rules';
import type { Side } from '#rating/rules';
import { EnergyTaxSet, SpotPricesImported, TariffPublished } from '#tariffs/rules';
import { entryAt, type Said, type TimelineEntry } from './entry';
import { chargesOn, hourOfMinute, Metered, type Recomputed } from '../recomputed';

type Saying = readonly [event: LoggedEvent, text: string, reason?: string];

export const timeOf = (hour: Hour): string => normalTimeText(hourText(hour));

export function powerUnit(channel: string): string {
  return channel.startsWith('active') ? 'kW' : 'kVAr';
}

/** The first and the last hour of some values that are in order of time. */
export function hoursText(month: Month, values: readonly CountingValue[]): string {
  return unique([values[0], values.at(-1)].map((value) => timeOf(hourOfMinute(month, value?.minute ?? 0)))).join(
    ' to ',
  );
}

export function overlaps({ from, until }: Withdrawn, month: Month, { first, end }: Span): boolean {
  return hourOfMinute(month, from) < end && hourOfMinute(month, until - 1) >= first;
}

export function priceSayings(events: readonly LoggedEvent[]): Saying[] {
  return [
    ...TariffPublished.among(events).map(({ event, data: { tariff } }): Saying => {
      return [event, `Tariff ${tariff.id} from ${tariff.from}`];
    }),
    ...EnergyTaxSet.among(events).map(({ event, data: { rate } }): Saying => {
      return [event, `Energy tax of ${rate.standard} öre/kWh from ${rate.from}`];
    }),
    ...SpotPricesImported.among(events).map(({ event, data }): Saying => {
      return [event, `Spot prices of ${data.area} for ${data.month}`];
    }),
  ];
}

/** Each month's energy, at the event with which it came to be that. */
function totals({ bill, inputs }: Recomputed, metered: Metered): Saying[] {
  return bill.months.flatMap(({ month, determinants: { wh, estimatedWh }, tariff }): Saying[] => {
    const counting = new Set(metered.valuesIn(month).map(({ event }) => event));
    const last = inputs.readingsIn(month).findLast((event) => counting.has(event));
    const estimated = estimatedWh > 0 ? `, ${grouped(kilo(estimatedWh))} of them estimated` : '';
    return last ? [[last, `${month} came to ${grouped(kilo(wh))} kWh of ${tariff.channel}${estimated}`]] : [];
  });
}

function decidingHours({ bill }: Recomputed, side: Side, metered: Metered): Saying[] {
  const deciding = chargesOn(bill, side).flatMap(({ quantity }) => quantity.hours);
  return deciding.flatMap(({ hour, channel, watts }) => {
    const last = metered.valuesAt(hour, channel).sort((a, b) => b.event.revision - a.event.revision)[0];
    const text = `${timeOf(hour)} was ${grouped(kilo(watts))} ${powerUnit(channel)}, ${last?.data.quality} (${last?.data.delivery})`;
    return last ? [[last.event, text] as const] : [];
  });
}

/** What came to the contract's own hours after the invoice that this one replaces. */
function news({ inputs }: Recomputed, earlier: EventReference, metered: Metered): Saying[] {
  const { month } = pointMonthOf(earlier.stream);
  if (!runsIn(inputs.contract, month)) return [];
  const span = spanIn(inputs.contract, month);
  const later = inputs.readingsIn(month).filter(({ revision }) => revision > earlier.revision);
  const values = later.length > 0 ? metered.valuesIn(month) : [];
  const delivered = [
    ...groupBy(
      values.filter(({ event }) => later.includes(event)),
      ({ event }) => event,
    ),
  ];
  return [
    ...delivered.map(([event, own]): Saying => {
      return [event, `New ${own[0]?.data.quality} values for ${hoursText(month, own)} (${own[0]?.data.delivery})`];
    }),
    ...ReadingsRetracted.among(later)
      .filter(({ data }) => data.values.some((withdrawn) => overlaps(withdrawn, month, span)))
      .map(({ event, data }): Saying => [event, `Values of ${month} retracted`, data.reason]),
  ];
}

/** `replaced` are the pins of the invoice before it, if that was this customer's too. */
export function inputEntries(invoice: Recomputed, side: Side, replaced: readonly EventReference[]): TimelineEntry[] {
  const metered = new Metered(invoice.inputs);
  const readings = [
    ...replaced.filter(({ stream }) => isReadingsStream(stream)).flatMap((pin) => news(invoice, pin, metered)),
    ...decidingHours(invoice, side, metered),
    ...totals(invoice, metered),
  ];
  const entries = (sayings: readonly Saying[], about: Omit<Said, 'text'>): TimelineEntry[] =>
    sayings.map(([event, text, reason]) => entryAt(event, { ...about, text, reason }));
  return [
    ...entries(priceSayings(invoice.events), { kind: 'price' }),
    ...entries(readings, { kind: 'readings', contract: invoice.inputs.contract.id }),
  ];
}
