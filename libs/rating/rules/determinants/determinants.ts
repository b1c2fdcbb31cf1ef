/** Reduces a month's hours to the few billing determinants that a tariff asks for, in whole numbers. */
import { present } from '#basics';
import { type Hour, hoursIn, type Month, type Span, spanOfMonth } from '#calendar';
import {
  type Channel,
  channelsOf,
  hoursAbove,
  type HourTotals,
  isEstimated,
  isWhole,
  type MonthHours,
  type MonthQuarters,
  type PerChannel,
  type HourSelection,
  totalsOfHours,
  withoutEstimates,
} from '#metering/rules';
import {
  evaluate,
  type Measure,
  type Measures,
  type SpotMonth,
  type Tariff,
  type Terms,
  traitsOf,
} from '#tariffs/rules';
import { type Masks, masksOf } from './masks';
import { topPeaks } from './top-peaks';

/** A count of hours or runs names no more than this many of them. */
const MAX_NAMED_HOURS = 31;

/** One measure's result: exactly `value / divisor`. */
export interface Determinant {
  readonly value: number | string;
  readonly divisor: number;
  readonly hours?: readonly (readonly [hour: Hour, watts: number])[];
  /** For runs: whether one touches the start of the month, and its end. */
  readonly edges?: readonly [start: boolean, end: boolean];
  /** For a measure of spot prices: the first hour without a price. */
  readonly unpriced?: Hour;
}

type ByMeasure = Readonly<Record<string, Determinant>>;

/** The hours that a channel lacks in a month. */
export interface Gap {
  readonly hours: number;
  readonly first: Hour;
}

export interface Determinants {
  /** In the tariff's direction. */
  readonly wh: number;
  readonly estimatedWh: number;
  /** Set if every hour is an estimate of 0, which is more likely a meter that is gone than a month without use. */
  readonly isEstimatedAsZero?: true;
  /** The highest hour of active energy that the tariff looks at. A month whose hours are all low needs no validation. */
  readonly highestWh: number;
  /** In the tariff's `requiredChannels`. */
  readonly missing: PerChannel<Gap>;
  /** In channels that are measured though no line bills them. A later version may look back at them. */
  readonly missingUnbilled?: PerChannel<Gap>;
  readonly measures: ByMeasure;
  /** The measures that would differ if every estimated hour had the power 0. */
  readonly withoutEstimates?: ByMeasure;
}

export function gapIn(determinants: Determinants | undefined, channel: Channel): Gap | undefined {
  return determinants?.missing[channel] ?? determinants?.missingUnbilled?.[channel];
}

interface MonthInputs {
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

function ownHours({ month, span }: MonthInputs, mask?: Uint8Array): HourSelection {
  const { first } = spanOfMonth(month);
  return { from: span.first - first, until: span.end - first, mask };
}

/** For a channel that has whole hours. Quarters that were not loaded must not be mistaken for quarters without power. */
function quartersOf({ quarters, month }: MonthInputs, channel: Channel): Int32Array {
  return present(quarters?.[channel], `the record of quarters of ${channel} in ${month}`);
}

function spotPricesOf({ spot }: MonthInputs, area: string): SpotMonth['microSek'] {
  return spot?.find((month) => month.area === area)?.microSek ?? [];
}

/** With `minutes: 60` each quarter has its hour's mean power, which gives the hour the mean of its prices. */
function spotValue(
  inputs: MonthInputs,
  { area, of, minutes }: Measure & { take: 'spot-value' },
  { mask }: Masks,
): Determinant {
  const [prices, { from, until }, channel] = [spotPricesOf(inputs, area), ownHours(inputs), inputs.hours[of]];
  const [isHourly, states] = [minutes === 60, channel?.state];
  const watts = isHourly ? channel?.wh : states?.some(isWhole) ? quartersOf(inputs, of) : undefined;
  // The sum is kept in a double for as long as that is exact. A BigInt for each quarter makes ingestion 40 % slower.
  let [total, partial] = [0n, 0];
  let unpriced: Hour | undefined;
  for (let hour = from; hour < until; hour++) {
    if (mask?.[hour] === 0) continue;
    const metered = isWhole(states?.[hour] ?? 0) ? watts : undefined;
    for (let quarter = 4 * hour; quarter < 4 * hour + 4; quarter++) {
      const [price, power] = [prices[quarter], metered?.[isHourly ? hour : quarter] ?? 0];
      if (typeof price !== 'number') unpriced ??= spanOfMonth(inputs.month).first + hour;
      else if (Math.abs(partial) + Math.abs(power * price) <= Number.MAX_SAFE_INTEGER) partial += power * price;
      else total += BigInt(power) * BigInt(price);
    }
  }
  // Watts for a quarter of an hour, times millionths of a krona per kWh.
  return { value: String(total + BigInt(partial)), divisor: 4 * 1000 * 1_000_000, unpriced };
}

/** The mean is the whole month's, whichever days the contract has. */
function spotMean(inputs: MonthInputs, area: string, { mask }: Masks): Determinant {
  const [prices, span] = [spotPricesOf(inputs, area), spanOfMonth(inputs.month)];
  let [total, count] = [0, 0];
  let unpriced: Hour | undefined;
  for (let quarter = 0; quarter < 4 * hoursIn(span); quarter++) {
    if (mask?.[quarter >> 2] === 0) continue;
    const price = prices[quarter];
    if (typeof price === 'number') [total, count] = [total + price, count + 1];
    else unpriced ??= span.first + (quarter >> 2);
  }
  return { value: total, divisor: (count || 1) * 1_000_000, unpriced };
}

type Counting = Extract<Measure, { above: string }>;

/** The hours of the month that are above the measure's limit. */
function hoursAboveLimit(inputs: MonthInputs, { of, above }: Counting, { mask }: Masks): number[] {
  const { tariff, month, terms, hours } = inputs;
  if (!hours[of]) return [];
  const limitKw = evaluate(above, tariff.scopeOfTerms(month, terms)).amount;
  return hoursAbove(hours[of], ownHours(inputs, mask), limitKw.times(1000).floor().toNumber());
}

function countOf({ month, hours }: MonthInputs, channel: Channel, indexes: readonly number[]): Determinant {
  const { first } = spanOfMonth(month);
  const named = indexes.slice(0, MAX_NAMED_HOURS).map((at) => [first + at, hours[channel]?.wh[at] ?? 0] as const);
  return { value: indexes.length, divisor: 1, hours: named };
}

type TotalsOf = (channel: Channel, mask?: Uint8Array) => HourTotals;

/** One pass gives energy, peak and gaps, so a channel and window share it. A pass for each makes rating 15 % slower. */
function sharedTotals(inputs: MonthInputs): TotalsOf {
  const known: { channel: Channel; mask?: Uint8Array; totals: HourTotals }[] = [];
  return (channel, mask) => {
    for (const one of known) if (one.channel === channel && one.mask === mask) return one.totals;
    const totals = totalsOfHours(inputs.hours[channel], ownHours(inputs, mask));
    known.push({ channel, mask, totals });
    return totals;
  };
}

function peak(inputs: MonthInputs, measure: Measure & { take: 'peak' }, masks: Masks, totals: TotalsOf): Determinant {
  const { of, top = 1, onePerDay = false, minutes } = measure;
  const { mask, weights } = masks;
  const [channel, { first }] = [inputs.hours[of], spanOfMonth(inputs.month)];
  if (!channel) return { value: 0, divisor: 1 };
  // The totals already hold the highest hour. Ranking the hours for it makes rating a fifth slower.
  if (top === 1 && minutes !== 15 && !weights) {
    const { peakWh, peakIndex } = totals(of, mask);
    return { value: peakWh, divisor: 1000, hours: peakIndex < 0 ? [] : [[first + peakIndex, peakWh]] };
  }
  const quarters = minutes === 15 && channel.state.some(isWhole) ? quartersOf(inputs, of) : undefined;
  const peaks = topPeaks(channel, ownHours(inputs, mask), { top, onePerDay, weights, quarters });
  return {
    value: peaks.reduce((total, { weighted }) => total + weighted, 0),
    divisor: 1000 * 1000 * (peaks.length || 1),
    hours: peaks.map(({ index, watts }) => [first + index, watts]),
  };
}

function measured(inputs: MonthInputs, measure: Measure, totals: TotalsOf): Determinant {
  const masks = masksOf(inputs.tariff.definition, measure, inputs.month);
  switch (measure.take) {
    case 'energy':
      return { value: totals(measure.of, masks.mask).wh, divisor: 1000 };
    case 'peak':
      return peak(inputs, measure, masks, totals);
    case 'spot-value':
      return spotValue(inputs, measure, masks);
    case 'spot-mean':
      return spotMean(inputs, measure.area, masks);
    case 'hours': {
      const { first } = spanOfMonth(inputs.month);
      const excused = (measure.unless && inputs.production) ?? [];
      const counts = (at: number): boolean =>
        !excused.some((span) => span.first <= first + at && first + at < span.end);
      return countOf(inputs, measure.of, hoursAboveLimit(inputs, measure, masks).filter(counts));
    }
    case 'runs': {
      const above = hoursAboveLimit(inputs, measure, masks);
      const starts = above.filter((index, at) => above[at - 1] !== index - 1);
      const last = hoursIn(spanOfMonth(inputs.month)) - 1;
      return { ...countOf(inputs, measure.of, starts), edges: [above[0] === 0, above.at(-1) === last] };
    }
  }
}

function measuredWithoutEstimates(inputs: MonthInputs, taken: Measures, totals: TotalsOf): ByMeasure | undefined {
  const powers = taken.filter(([, measure]) => {
    const { isPower, channel } = traitsOf(measure);
    return isPower && channel && totals(channel).estimatedHours > 0;
  });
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
    const { channel, allowsGaps } = traitsOf(measure);
    if (channel && !allowsGaps && !tariff.requiredChannels.includes(channel)) unbilled.push(channel);
  }
  const { wh, estimatedWh, estimatedHours, peakWh } = totals(tariff.channel);
  const other = tariff.channel === 'activeImport' ? 'activeExport' : 'activeImport';
  return {
    wh,
    estimatedWh,
    isEstimatedAsZero: (wh === 0 && estimatedHours > 0 && estimatedHours === until - from) || undefined,
    highestWh: Math.max(peakWh, taken.some(([, one]) => 'of' in one && one.of === other) ? totals(other).peakWh : 0),
    missing: gapsIn(tariff.requiredChannels),
    missingUnbilled: unbilled.length > 0 ? gapsIn(unbilled) : undefined,
    measures,
    withoutEstimates: measuredWithoutEstimates(inputs, taken, totals),
  };
}
