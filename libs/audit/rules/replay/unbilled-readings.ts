/** The timeline of the readings of a month that has no invoice, and of those that came after its invoice. */
import { maxBy } from 'es-toolkit/array/maxBy';
import { sumBy } from 'es-toolkit/math/sumBy';
import { groupBy, grouped, present, unique } from '#basics';
import { hoursIn, type Month, spanOfDays } from '#calendar';
import { type Contract, daysIn, firstBilledMonth, spanIn } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import type { StoredDocument } from '#invoicing/rules';
import {
  addToHours,
  type Channel,
  CHANNELS,
  type CountingValue,
  countingValues,
  type Delivered,
  type Facts,
  isReadingsStream,
  lastingStream,
  type MonthHours,
  monthOfStream,
  type Ranking,
} from '#metering/rules';
import type { Tariff } from '#tariffs/rules';
import { hourOfMinute, type Recomputed, valuesWithin } from '../recomputed';
import { entryAt, type TimelineEntry } from './entry';
import type { History } from './history';
import {
  byLastDelivery,
  condensed,
  deliveryText,
  energyText,
  powerText,
  retractedChannels,
  timeOf,
} from './input-entries';

interface ContractMonth {
  readonly contract: Contract;
  readonly month: Month;
  readonly tariff: Tariff | undefined;
}

/** Whether an invoice stands for all the contract's days of the month, and was issued on all that its hours rest on. */
export function isBilledInFull(
  history: History,
  contract: Contract,
  { month, references }: Pick<Ranking, 'month' | 'references'>,
): boolean {
  const invoice = history.invoiceFor(contract.id, month);
  if (!invoice || !references.every((reference) => invoice.pins.some(({ hash }) => hash === reference.hash)))
    return false;
  const { from, through } = daysIn(contract, month);
  return invoice.delivery.from <= from && through <= invoice.delivery.through;
}

/** The other channels of the point may be another customer's, as when one feeds in and another draws. */
function ownChannels({ contract, tariff }: ContractMonth): Channel[] {
  return (tariff?.billedChannels ?? CHANNELS).filter((one) => contract.reactiveMetered || one !== 'reactiveImport');
}

/** The values that count, of the contract's own hours and channels. */
function ownValues(own: ContractMonth, ranking: Ranking): CountingValue[] {
  const channels = ownChannels(own);
  const values = countingValues(ranking).filter(({ channel }) => channels.includes(channel));
  return valuesWithin(own.month, spanIn(own.contract, own.month), values);
}

/** The deliveries that were not measured, or that overlap an earlier one. Ordinary deliveries are too many to list. */
function irregularAmong(month: Month, deliveries: readonly Delivered[]): Delivered[] {
  const hours: MonthHours = {};
  return deliveries.filter(({ data }) => !addToHours(hours, month, data) || data.quality !== 'measured');
}

const keyOf = ({ point, channel, minute, reading, wh }: CountingValue): string =>
  [point, channel, minute, reading.minutes, wh].join();
const whOf = (values: readonly CountingValue[]): number => sumBy(values, ({ wh }) => wh);
const totalText = (channel: Channel, values: readonly CountingValue[]): string =>
  `${energyText(whOf(values), channel)} of ${channel}`;

/** Energy is given only for the channels that the tariff bills. What flowed the other way may be another customer's. */
function channelTexts(
  { tariff }: ContractMonth,
  values: readonly CountingValue[],
  withEnergy: (channel: Channel, values: readonly CountingValue[]) => string,
): string[] {
  return [...groupBy(values, ({ channel }) => channel)].map(([channel, its]) =>
    (tariff?.requiredChannels ?? CHANNELS).includes(channel) ? withEnergy(channel, its) : `values of ${channel}`,
  );
}

function summaryText({ contract, month }: ContractMonth, channel: Channel, values: readonly CountingValue[]): string {
  const hours = [...groupBy(values, ({ minute }) => hourOfMinute(month, minute))];
  const [hour, highest] = present(
    maxBy(hours, ([, own]) => whOf(own)),
    'an hour',
  );
  const parts = unique(values.map(({ point }) => point)).length;
  const whole = hours.filter(([, own]) => sumBy(own, ({ reading }) => reading.minutes) === 60 * parts);
  const estimated = values.filter(({ reading }) => reading.quality !== 'measured');
  return [
    `${totalText(channel, values)} in ${whole.length} of ${hoursIn(spanIn(contract, month))} hours`,
    ...(estimated.length > 0 ? [`${energyText(whOf(estimated), channel)} estimated`] : []),
    `at most ${powerText(whOf(highest), channel)} at ${timeOf(hour)}`,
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

/** `facts` are those that were known at the time, and `issued` is the month's invoice worked out again, if it has one. */
export function unbilledReadings(
  history: History,
  own: ContractMonth,
  { facts, ranking, issued }: { facts: Facts; ranking: Ranking; issued?: Recomputed },
): TimelineEntry[] {
  const { contract, month } = own;
  const invoice = history.invoiceFor(contract.id, month);
  const streams = unique(ranking.references.map(({ stream }) => lastingStream(stream)).filter(isReadingsStream)).map(
    (name) => facts.stream(name),
  );
  const earlier = new Set(issued?.events.map(({ hash }) => hash));
  const isLater = ({ event }: { event: LoggedEvent }): boolean => !earlier.has(event.hash);
  const values = ownValues(own, ranking);
  const billedSpan = invoice && spanOfDays(invoice.delivery.from, invoice.delivery.through);
  const billed = new Set(
    issued && billedSpan && valuesWithin(month, billedSpan, ownValues(own, issued.inputs.rankingIn(month))).map(keyOf),
  );
  const areBilled = (some: readonly CountingValue[]): boolean => some.every((value) => billed.has(keyOf(value)));
  const isAsBilled = invoice !== undefined && values.length === billed.size && areBilled(values);
  const isBilledHere = month >= firstBilledMonth(contract);
  const entry = (event: LoggedEvent, text: string, isBilled: boolean, reason?: string): TimelineEntry =>
    entryAt(event, { kind: 'readings', contract: contract.id, text, reason }, isBilledHere && !isBilled);

  const delivered = byLastDelivery(values);
  const listed = streams.flatMap(({ name, deliveries: all }) => {
    if (invoice) return all.filter(isLater);
    return monthOfStream(name) === month ? irregularAmong(month, all) : [];
  });
  const counting = listed.flatMap((delivery) => {
    const its = delivered.get(delivery);
    return its ? [[delivery, its] as const] : [];
  });
  const deliveries = condensed(counting, areBilled).map(([event, its]) => {
    const what = areBilled(its) ? 'the same as billed' : channelTexts(own, its, totalText).join(' and ');
    return entry(event, deliveryText(month, its, `, ${what}`), areBilled(its));
  });
  const [channels, span] = [ownChannels(own), spanIn(contract, month)];
  const retracted = streams
    .flatMap((stream) => stream.retractions)
    .filter(isLater)
    .filter(
      ({ event, data }) =>
        monthOfStream(event.stream) === month &&
        retractedChannels(data, month, span).some((channel) => channels.includes(channel)),
    );
  // A reason that was given while the contract was another customer's is not shown.
  const retractions = retracted.map(({ event, data: { reason } }) =>
    entry(
      event,
      `Values of ${month} retracted`,
      isAsBilled,
      history.wasTheirs(contract.id, event) ? reason : undefined,
    ),
  );
  const last = [...delivered.keys(), ...retracted]
    .map(({ event }) => event)
    .sort((a, b) => a.recordedAt.localeCompare(b.recordedAt) || a.revision - b.revision)
    .at(-1);
  const total = last && !isAsBilled ? [entry(last, monthText(own, values, invoice), false)] : [];
  return [...deliveries, ...retractions, ...total].sort((a, b) => a.revision - b.revision);
}
