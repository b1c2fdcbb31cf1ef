/** A contract's month, reduced from hours to the few figures that its tariff bills by. No Decimal is made per hour. */
import { present } from '#basics';
import { type Hour, type Month, type Span, spanOfMonth } from '#calendar';
import {
  type Channel,
  type ChannelHours,
  channelsOf,
  hoursAbove,
  type HourTotals,
  isEstimated,
  isWhole,
  type MonthHours,
  type PerChannel,
  type Selection,
  totalsOfHours,
  withoutEstimates,
} from '#metering/rules';
import { evaluate, type Measure, type Measures, type SpotMonth, type Tariff, type Terms } from '#tariffs/rules';
import { masksOf } from './masks';
import type { MonthQuarters } from './quarters';
import { topPeaks } from './top-peaks';

/** A count of hours or runs names no more than this many of them. */
const MAX_NAMED_HOURS = 31;

/** One measure's result: exactly `value / over`. */
export interface Determinant {
  readonly value: number | string;
  readonly over: number;
  readonly hours?: readonly (readonly [hour: Hour, watts: number])[];
  /** For runs: whether one touches the start of the month, and its end. */
  readonly edges?: readonly [start: boolean, end: boolean];
  /** For a spot value: the first hour without a price. */
  readonly unpriced?: Hour;
}

/** The hours that a channel lacks in a month. */
export interface Gap {
  readonly hours: number;
  readonly first: Hour;
}

export interface Determinants {
  /** In the tariff's direction. */
  readonly wh: number;
  readonly estimatedWh: number;
  /** In the tariff's `requiredChannels`. */
  readonly missing: PerChannel<Gap>;
  /** In channels that are measured though no line bills them. A later version's line may come to. */
  readonly missingUnbilled?: PerChannel<Gap>;
  readonly measures: Readonly<Record<string, Determinant>>;
  /** The measures that would differ if every estimated hour had the power 0. */
  readonly withoutEstimates?: Readonly<Record<string, Determinant>>;
}

export function gapIn(determinants: Determinants | undefined, channel: Channel): Gap | undefined {
  return determinants?.missing[channel] ?? determinants?.missingUnbilled?.[channel];
}

export interface MonthInputs {
  readonly tariff: Tariff;
  /** Which of the tariff's measures to take. All by default. */
  readonly measures?: Measures;
  readonly month: Month;
  /** The contract's own hours in the month. */
  readonly span: Span;
  readonly terms: Terms;
  readonly hours: MonthHours;
  /** For the measures that go by the quarter of an hour. */
  readonly quarters?: MonthQuarters;
  /** When the point has a production contract. Needed only by a measure with `unless`. */
  readonly production?: readonly Span[];
  /** This month's prices, for the measures that go by them. */
  readonly spot?: readonly SpotMonth[];
}

function ownHours({ month, span }: MonthInputs, mask?: Uint8Array): Selection {
  const { first } = spanOfMonth(month);
  return { from: span.first - first, until: span.end - first, mask };
}

/** For a channel that has whole hours. Quarters that were not loaded must not pass for quarters without power. */
function quartersOf({ quarters, month }: MonthInputs, channel: Channel): Int32Array {
  return present(quarters?.[channel], `the record of quarters of ${channel} in ${month}`);
}

function spotValue(inputs: MonthInputs, area: string, channel: Channel, { from, until, mask }: Selection): Determinant {
  const prices = inputs.spot?.find((month) => month.area === area)?.microSek;
  const states = inputs.hours[channel]?.state;
  const watts = states?.some(isWhole) ? quartersOf(inputs, channel) : undefined;
  // A double takes the sum for as long as it is exact, since a BigInt for each quarter would cost more than all else.
  let [total, partial] = [0n, 0];
  let unpriced: Hour | undefined;
  for (let hour = from; hour < until; hour++) {
    if (mask?.[hour] === 0) continue;
    const metered = isWhole(states?.[hour] ?? 0) ? watts : undefined;
    for (let quarter = 4 * hour; quarter < 4 * hour + 4; quarter++) {
      const [price, power] = [prices?.[quarter], metered?.[quarter] ?? 0];
      if (typeof price !== 'number') unpriced ??= spanOfMonth(inputs.month).first + hour;
      else if (Math.abs(partial) + Math.abs(power * price) <= Number.MAX_SAFE_INTEGER) partial += power * price;
      else total += BigInt(power) * BigInt(price);
    }
  }
  // Watts for a quarter of an hour, times millionths of a krona per kWh.
  return { value: String(total + BigInt(partial)), over: 4 * 1000 * 1_000_000, unpriced };
}

function counted(
  inputs: MonthInputs,
  measure: Measure & { above: string },
  channel: ChannelHours,
  selection: Selection,
): Determinant {
  const { first, end } = spanOfMonth(inputs.month);
  const limitWh = evaluate(measure.above, inputs.tariff.scopeOfTerms(inputs.month, inputs.terms))
    .amount.times(1000)
    .floor();
  const above = hoursAbove(channel, selection, limitWh.toNumber());
  const excused = measure.take === 'hours' && measure.unless ? (inputs.production ?? []) : [];
  const found =
    measure.take === 'runs'
      ? above.filter((index, at) => above[at - 1] !== index - 1)
      : above.filter((index) => !excused.some((span) => first + index >= span.first && first + index < span.end));
  return {
    value: found.length,
    over: 1,
    hours: found.slice(0, MAX_NAMED_HOURS).map((index) => [first + index, channel.wh[index] ?? 0]),
    edges: measure.take === 'runs' ? [above[0] === 0, above.at(-1) === end - first - 1] : undefined,
  };
}

type TotalsOf = (channel: Channel, mask?: Uint8Array) => HourTotals;

/** One pass over the hours gives both energy and peak, so measures with the same channel and window share it. */
function sharedTotals(inputs: MonthInputs): TotalsOf {
  const known: { channel: Channel; mask?: Uint8Array; totals: HourTotals }[] = [];
  return (channel, mask) => {
    for (const one of known) if (one.channel === channel && one.mask === mask) return one.totals;
    const totals = totalsOfHours(inputs.hours[channel], ownHours(inputs, mask));
    known.push({ channel, mask, totals });
    return totals;
  };
}

function measured(inputs: MonthInputs, measure: Measure, totals: TotalsOf): Determinant {
  const { mask, weights } = masksOf(inputs.tariff.definition, measure, inputs.month);
  const selection = ownHours(inputs, mask);
  const channel = inputs.hours[measure.of];
  if (measure.take === 'spot-value') return spotValue(inputs, measure.area, measure.of, selection);
  if (!channel) return { value: 0, over: 1 };
  if (measure.take === 'energy') return { value: totals(measure.of, mask).wh, over: 1000 };
  if (measure.take !== 'peak') return counted(inputs, measure, channel, selection);
  const { first } = spanOfMonth(inputs.month);
  if ((measure.top ?? 1) === 1 && measure.minutes !== 15 && !weights) {
    const { peakWh, peakIndex } = totals(measure.of, mask);
    return { value: peakWh, over: 1000, hours: peakIndex < 0 ? [] : [[first + peakIndex, peakWh]] };
  }
  const quarters = measure.minutes === 15 && channel.state.some(isWhole) ? quartersOf(inputs, measure.of) : undefined;
  const peaks = topPeaks(channel, selection, {
    top: measure.top ?? 1,
    onePerDay: measure.onePerDay ?? false,
    weights,
    quarters,
  });
  return {
    value: peaks.reduce((total, { weighted }) => total + weighted, 0),
    over: 1000 * 1000 * (peaks.length || 1),
    hours: peaks.map(({ index, watts }) => [first + index, watts]),
  };
}

function measuredWithoutEstimates(
  inputs: MonthInputs,
  taken: Measures,
  totals: TotalsOf,
): Determinants['withoutEstimates'] {
  const powers = taken.filter(
    ([, { take, of }]) => take !== 'energy' && take !== 'spot-value' && totals(of).estimatedHours > 0,
  );
  if (powers.length === 0) return undefined;
  const zeroed = { ...inputs, hours: {} as MonthHours, quarters: {} as MonthQuarters };
  for (const [channel, hours] of channelsOf(inputs.hours)) {
    zeroed.hours[channel] = withoutEstimates(hours);
    zeroed.quarters[channel] = inputs.quarters?.[channel]?.map((watts, at) =>
      isEstimated(hours.state[at >> 2] ?? 0) ? 0 : watts,
    );
  }
  const zeroedTotals = sharedTotals(zeroed);
  return Object.fromEntries(powers.map(([name, measure]) => [name, measured(zeroed, measure, zeroedTotals)]));
}

export function determinantsOf(inputs: MonthInputs): Determinants {
  const { tariff, month, measures: taken = tariff.measures } = inputs;
  const { from, until } = ownHours(inputs);
  const totals = sharedTotals(inputs);
  const gapsIn = (channels: readonly Channel[]): PerChannel<Gap> => {
    const gaps: PerChannel<Gap> = {};
    for (const channel of channels) {
      const { hours, firstLeftOut } = totals(channel);
      if (hours < until - from)
        gaps[channel] = { hours: until - from - hours, first: spanOfMonth(month).first + firstLeftOut };
    }
    return gaps;
  };
  const measures: Record<string, Determinant> = {};
  const unbilled: Channel[] = [];
  for (const [name, measure] of taken) {
    measures[name] = measured(inputs, measure, totals);
    if (measure.take !== 'hours' && !tariff.requiredChannels.includes(measure.of)) unbilled.push(measure.of);
  }
  const { wh, estimatedWh } = totals(tariff.channel);
  return {
    wh,
    estimatedWh,
    missing: gapsIn(tariff.requiredChannels),
    missingUnbilled: unbilled.length > 0 ? gapsIn(unbilled) : undefined,
    measures,
    withoutEstimates: measuredWithoutEstimates(inputs, taken, totals),
  };
}
