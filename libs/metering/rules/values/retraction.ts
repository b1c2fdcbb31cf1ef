/** Which values a retraction takes back, and what each stream must record of it. */
import { groupBy } from '#basics';
import type { Month } from '#calendar';
import { readingsStream, type RetractedRange, type RetractedValue, type Retraction } from '../events';
import { minuteOfMonth } from '../hours/hours';
import { coversRegister } from '../master-data/installation';
import type { Channel } from '../reading';
import { type CountingValue, valuesOf } from './best-values';
import type { Facts } from './facts';
import { basisOf, deliveriesOf, type RankedReading } from './ranked-reading';
import { rankingOf } from './ranking';
import { sourcesOf } from './sources';

export interface Choice {
  readonly point: string;
  readonly fromMs: number;
  readonly untilMs: number;
  readonly channel?: Channel;
  /** A delivery's id, or its beginning up to a colon. Without it, the values that count now are meant. */
  readonly delivery?: string;
}

export interface RetractionPlan {
  readonly values: readonly CountingValue[];
  readonly byStream: ReadonlyMap<string, Pick<Retraction, 'values' | 'derived'>>;
}

type InStream = RetractedRange & { readonly stream: string };

/** The file or request that a delivery was part of, or the Kafka record. */
export function originOf(delivery: string): string {
  return /^(file|http):[^:]+|^estimate\b/.exec(delivery)?.[0] ?? delivery;
}

function isFrom(delivery: string, origin: string): boolean {
  return `${delivery}:`.startsWith(`${origin}:`);
}

/** The values that count among these readings, as far as they are of the chosen channel and lie wholly in the span. */
export function valuesInSpan(month: Month, readings: readonly RankedReading[], choice: Choice): CountingValue[] {
  const [from, until] = [minuteOfMonth(choice.fromMs, month), minuteOfMonth(choice.untilMs, month)];
  return valuesOf(month, choice.point, readings).filter(
    ({ channel, minute, reading }) =>
      (choice.channel ?? channel) === channel && minute >= from && minute + reading.minutes <= until,
  );
}

/** The values that single events hold, as unbroken runs. */
function runsOf(values: readonly CountingValue[]): InStream[] {
  const runs: (InStream & { until: number })[] = [];
  for (const [reading, own] of groupBy(values, (value) => value.reading)) {
    const [delivered] = reading.isDerived ? [] : deliveriesOf(reading);
    if (!delivered) continue;
    const [{ stream, revision }, { item }] = [delivered.event, delivered];
    for (const [index, { channel, minute }] of own.entries()) {
      const last = index > 0 ? runs.at(-1) : undefined;
      if (last?.channel === channel && last.until === minute) last.until += reading.minutes;
      else runs.push({ stream, revision, item, channel, from: minute, until: minute + reading.minutes });
    }
  }
  return runs;
}

/** A delivery's registers in the span, its ends included. */
function registersFrom(origin: string, facts: Facts, month: Month, choice: Choice): InStream[] {
  const { named, installed } = sourcesOf(facts, choice.point, month);
  const raw = installed.flatMap(({ stream, installation }) =>
    stream.registers.filter(({ atMs }) => coversRegister(installation, atMs)),
  );
  return [...named.stream.registers, ...raw].flatMap(({ channel, atMs, delivered }) => {
    const isChosen = (choice.channel ?? channel) === channel && atMs >= choice.fromMs && atMs <= choice.untilMs;
    if (!isChosen || !delivered || !isFrom(delivered.data.delivery, origin)) return [];
    const [{ stream, revision }, minute] = [delivered.event, minuteOfMonth(atMs, month)];
    return { stream, revision, item: delivered.item, channel, from: minute, until: minute };
  });
}

function planOf(values: CountingValue[], ranges: InStream[], derived: CountingValue[], stream: string): RetractionPlan {
  const byStream = new Map<string, Pick<Retraction, 'values' | 'derived'>>();
  for (const [name, own] of groupBy(ranges, (range) => range.stream))
    byStream.set(name, { values: own.map(({ stream: _, ...range }) => range) });
  const retracted = derived.map(({ channel, minute, reading }): RetractedValue => {
    return {
      channel,
      minute,
      minutes: reading.minutes,
      basis: basisOf(reading),
      registeredAtMs: reading.registeredAtMs,
    };
  });
  if (retracted.length > 0) byStream.set(stream, { values: [], ...byStream.get(stream), derived: retracted });
  return { values, byStream };
}

/**
 * Without a delivery, the registers stay, so that the hours on either side do too. What they give in the span is retracted
 * along with the interval values that they came with, or else the same meter's energy would count again.
 */
export function planRetraction(facts: Facts, month: Month, choice: Choice): RetractionPlan {
  const { point, delivery } = choice;
  const readings = rankingOf(facts, point, month).parts.flatMap((part) => part.readings);
  const inSpan = (some: readonly RankedReading[]): CountingValue[] => valuesInSpan(month, some, choice);
  const isDerived = ({ reading }: CountingValue): boolean => reading.isDerived === true;
  const stream = readingsStream(point, month);
  if (delivery !== undefined) {
    const own = readings.filter((one) => deliveriesOf(one).some(({ data }) => isFrom(data.delivery, delivery)));
    const [stored, derived] = [
      own.flatMap((one) => (one.isDerived ? [] : inSpan([one]))),
      inSpan(own).filter(isDerived),
    ];
    const ranges = [...runsOf(stored), ...registersFrom(delivery, facts, month, choice)];
    return planOf(
      [...stored, ...derived],
      ranges,
      derived.filter(({ reading }) => !reading.isFromRegisters),
      stream,
    );
  }
  const values = inSpan(readings).filter(({ reading }) => reading.origins[0]?.kind !== 'outage');
  const counting = new Set(values.map(({ reading }) => reading));
  const originsOf = (one: RankedReading): string[] => deliveriesOf(one).map(({ data }) => originOf(data.delivery));
  const origins = new Set([...counting].flatMap((one) => (one.isDerived ? [] : originsOf(one))));
  const derived = readings.filter(
    (one) => one.isDerived && (counting.has(one) || originsOf(one).some((origin) => origins.has(origin))),
  );
  return planOf(
    values,
    runsOf(values),
    derived.flatMap((one) => inSpan([one])),
    stream,
  );
}
