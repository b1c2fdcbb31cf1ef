/** The timeline of the readings of a month that has no invoice, and of those that came after its invoice. */
import { groupBy, grouped, kilo } from '#basics';
import { hoursIn, type Month, type Span, spanOfDays } from '#calendar';
import { type Contract, daysIn, firstBilledMonth, spanIn } from '#contracts/rules';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import type { StoredDocument } from '#invoicing/rules';
import {
  addToHours,
  type Channel,
  CHANNELS,
  type CountingValue,
  countingValues,
  type MonthHours,
  pointMonthOf,
  ReadingsReceived,
  ReadingsRetracted,
} from '#metering/rules';
import type { Tariff } from '#tariffs/rules';
import { entryAt, type TimelineEntry, unbilledIf } from './entry';
import type { History } from './history';
import { hoursText, overlaps, powerUnit, timeOf } from './input-entries';
import { hourOfMinute } from '../recomputed';

export interface ContractMonth {
  readonly contract: Contract;
  readonly month: Month;
  readonly tariff: Tariff | undefined;
}

/** Whether an invoice stands for all the contract's days of the month, and was issued on this last event of its readings. */
export function isBilledInFull(history: History, contract: Contract, last: EventReference): boolean {
  const { month } = pointMonthOf(last.stream);
  const invoice = history.invoiceFor(contract.id, month);
  if (!invoice?.pins.some(({ hash }) => hash === last.hash)) return false;
  const { from, through } = daysIn(contract, month);
  return invoice.delivery.from <= from && through <= invoice.delivery.through;
}

/** The other channels of the point may be another customer's, as when one feeds in and another draws. */
function ownChannels({ contract, tariff }: ContractMonth): Channel[] {
  return (tariff?.billedChannels ?? CHANNELS).filter((one) => contract.reactiveMetered || one !== 'reactiveImport');
}

function valuesWithin(month: Month, { first, end }: Span, values: readonly CountingValue[]): CountingValue[] {
  return values.filter(({ minute }) => first <= hourOfMinute(month, minute) && hourOfMinute(month, minute) < end);
}

/** The values that count, of the contract's own hours and channels. */
function ownValues(own: ContractMonth, events: readonly LoggedEvent[]): CountingValue[] {
  const channels = ownChannels(own);
  const values = countingValues(own.month, events).filter(({ channel }) => channels.includes(channel));
  return valuesWithin(own.month, spanIn(own.contract, own.month), values);
}

/** The deliveries that were not measured, or that met an earlier value. The rest are a month's ordinary flow. */
function irregularAmong(month: Month, events: readonly LoggedEvent[]): LoggedEvent[] {
  const hours: MonthHours = {};
  return ReadingsReceived.among(events)
    .filter(({ data }) => !addToHours(hours, month, data) || data.quality !== 'measured')
    .map(({ event }) => event);
}

const keyOf = ({ channel, minute, data, wh }: CountingValue): string => [channel, minute, data.minutes, wh].join();
const whOf = (values: readonly CountingValue[]): number => values.reduce((total, { wh }) => total + wh, 0);

function energyText(channel: Channel, values: readonly CountingValue[]): string {
  return `${grouped(kilo(whOf(values)))} ${powerUnit(channel)}h of ${channel}`;
}

/** A tariff only counts the hours in which energy flows the wrong way. How much flowed may be another customer's affair. */
function channelTexts(
  { tariff }: ContractMonth,
  values: readonly CountingValue[],
  withFigures: (channel: Channel, values: readonly CountingValue[]) => string,
): string[] {
  return [...groupBy(values, ({ channel }) => channel)].map(([channel, its]) =>
    (tariff?.requiredChannels ?? CHANNELS).includes(channel) ? withFigures(channel, its) : `values of ${channel}`,
  );
}

function deliveryText(own: ContractMonth, values: readonly CountingValue[], isAsBilled: boolean): string {
  const what = isAsBilled ? 'the same as billed' : channelTexts(own, values, energyText).join(' and ');
  return `New ${values[0]?.data.quality} values for ${hoursText(own.month, values)}, ${what} (${values[0]?.data.delivery})`;
}

function summaryText({ contract, month }: ContractMonth, channel: Channel, values: readonly CountingValue[]): string {
  const hours = [...groupBy(values, ({ minute }) => hourOfMinute(month, minute))];
  const [hour, highest] = hours.reduce((top, other) => (whOf(other[1]) > whOf(top[1]) ? other : top));
  const whole = hours.filter(([, own]) => own.reduce((minutes, { data }) => minutes + data.minutes, 0) === 60);
  const estimated = values.filter(({ data }) => data.quality !== 'measured');
  return [
    `${energyText(channel, values)} in ${whole.length} of ${hoursIn(spanIn(contract, month))} hours`,
    ...(estimated.length > 0 ? [`${grouped(kilo(whOf(estimated)))} of them estimated`] : []),
    `at most ${grouped(kilo(whOf(highest)))} ${powerUnit(channel)} at ${timeOf(hour)}`,
  ].join(', ');
}

function monthText(own: ContractMonth, values: readonly CountingValue[], invoice?: StoredDocument): string {
  const channels = channelTexts(own, values, (channel, its) => summaryText(own, channel, its));
  const billed = invoice?.energy.find(({ month }) => month === own.month);
  return [
    `${own.month} has ${channels.join('; ') || 'no values'}`,
    ...(invoice && billed ? [`${invoice.number} was issued on ${grouped(billed.kwh)} kWh`] : []),
    ...(own.month < firstBilledMonth(own.contract) ? ['Another system billed it'] : []),
  ].join('. ');
}

/** `events` are all that was known of the point's month. */
export function unbilledReadings(
  history: History,
  own: ContractMonth,
  events: readonly LoggedEvent[],
): TimelineEntry[] {
  const { contract, month } = own;
  const invoice = history.invoiceFor(contract.id, month);
  const pinned = invoice?.pins.find(({ stream }) => stream === events[0]?.stream)?.revision ?? -1;
  const later = events.filter(({ revision }) => revision > pinned);
  const values = ownValues(own, events);
  const billedValues = invoice
    ? valuesWithin(
        month,
        spanOfDays(invoice.delivery.from, invoice.delivery.through),
        ownValues(
          own,
          events.filter(({ revision }) => revision <= pinned),
        ),
      )
    : [];
  const billed = new Set(billedValues.map(keyOf));
  const areBilled = (some: readonly CountingValue[]): boolean => some.every((value) => billed.has(keyOf(value)));
  const isAsBilled = invoice !== undefined && values.length === billed.size && areBilled(values);
  const entry = (event: LoggedEvent, text: string, isBilled: boolean, reason?: string): TimelineEntry => {
    const mark = unbilledIf(!isBilled && month >= firstBilledMonth(contract));
    return entryAt(event, { kind: 'readings', contract: contract.id, text, reason, ...mark });
  };

  const delivered = groupBy(values, ({ event }) => event);
  const deliveries = (invoice ? later : irregularAmong(month, events)).flatMap((event) => {
    const its = delivered.get(event);
    return its ? entry(event, deliveryText(own, its, areBilled(its)), areBilled(its)) : [];
  });
  const [channels, span] = [ownChannels(own), spanIn(contract, month)];
  const retracted = ReadingsRetracted.among(later).filter(({ data }) =>
    data.values.some((withdrawn) => channels.includes(withdrawn.channel) && overlaps(withdrawn, month, span)),
  );
  // What was said while the contract was another customer's is not shown.
  const retractions = retracted.map(({ event, data: { reason } }) =>
    entry(event, `Values of ${month} retracted`, isAsBilled, history.held(contract.id, event) ? reason : undefined),
  );
  const last = events.findLast((event) => delivered.has(event) || retracted.some((one) => one.event === event));
  const total = last && !isAsBilled ? [entry(last, monthText(own, values, invoice), false)] : [];
  return [...deliveries, ...retractions, ...total].sort((a, b) => a.revision - b.revision);
}
