/** Random contracts and readings around a year end, and a plain model of which readings count. */
import { addDays, firstDayOf, HOUR_MS, lastDayOf, monthsBetween, spanOfDays } from '#calendar';
import { type Channel, channelsOf, type Delivery, type Reading } from '#metering';
import type { Dice } from './dice';

export const [FIRST_MONTH, LAST_MONTH] = ['2025-11', '2026-02'];
export const MONTHS = monthsBetween(FIRST_MONTH, LAST_MONTH);
const [FIRST_DAY, LAST_DAY] = [firstDayOf(FIRST_MONTH), lastDayOf(LAST_MONTH)];
const SPAN = spanOfDays(FIRST_DAY, LAST_DAY);
const HOURS = SPAN.end - SPAN.first;

/** Each tariff with some of its priced lines, which the simulation waives and reprices. */
export const CODES: Record<string, string[]> = {
  'skara/n3': ['fixed', 'subscription', 'high-load-power', 'reactive'],
  'skanska-energi/hsp': ['fixed', 'subscription-winter', 'reactive'],
  'kraftringen/hv-over-1000': ['fixed', 'transfer', 'reactive'],
  'kraftringen/hv-up-to-1000': ['fixed', 'transfer', 'reactive'],
  'gotene/nd10': ['subscription', 'transfer'],
  'gotene/eff04': ['power', 'transfer'],
  'gotene/20a': ['fixed', 'transfer'],
  'skara/prod-hsp': ['fixed', 'grid-benefit-other'],
  'gotene/prod-small': ['fixed', 'grid-benefit-high-load'],
};

const FEED_IN: Record<string, string> = { skara: 'skara/prod-hsp', gotene: 'gotene/prod-small' };

export const CUSTOMERS = [true, true, false].map((business, at) => ({
  id: `K${at + 1}`,
  name: `Exempel ${at + 1}`,
  business,
}));

export interface Point {
  id: string;
  tariff: string;
  feedIn?: string;
}

export function pointsOf(dice: Dice): Point[] {
  return ['P1', 'P2', 'P3'].map((id) => {
    const tariff = dice.pick(Object.keys(CODES).filter((name) => !name.includes('prod')));
    return { id, tariff, feedIn: dice.chance(0.5) ? FEED_IN[tariff.split('/')[0] ?? ''] : undefined };
  });
}

function contractOf(dice: Dice, point: Point, id: string, tariff: string, from: string, through: string) {
  const kw = () => dice.pick([1100, 1300, 1600]);
  const change = {
    from: firstDayOf(dice.pick(MONTHS)),
    ...dice.pick([{ subscribedKw: kw(), agreement: 'Agreed' }, { energyTax: 'northern' }, { vatLiable: false }]),
  };
  return {
    id: `${point.id}-${id}`,
    meteringPoint: point.id,
    tariff,
    customer: dice.pick(CUSTOMERS),
    from,
    through,
    billFrom: dice.chance(0.15) ? firstDayOf(dice.pick(MONTHS)) : undefined,
    billing: tariff === 'gotene/20a' && dice.chance(0.5) ? 'bimonthly' : undefined,
    subscribedKw: kw(),
    subscribedWinterKw: kw(),
    preliminaryKw: kw(),
    preliminaryWinterKw: kw(),
    reactiveMetered: !dice.chance(0.1),
    cancelled: dice.chance(0.1),
    changes: dice.chance(0.4) ? [change] : [],
  };
}

export type ContractTerms = ReturnType<typeof contractOf>;

/** One customer, a move to another on some day, and perhaps a producer. All end, so that each year is settled. */
export function contractsOn(dice: Dice, point: Point): ContractTerms[] {
  const start = () => addDays(FIRST_DAY, dice.chance(0.6) ? 0 : dice.between(1, 20));
  const move = addDays(FIRST_DAY, dice.chance(0.3) ? dice.pick([30, 61, 92]) : dice.between(25, 115));
  return [
    contractOf(dice, point, 'A', point.tariff, start(), addDays(move, -1)),
    contractOf(dice, point, 'B', point.tariff, move, LAST_DAY),
    ...(point.feedIn ? [contractOf(dice, point, 'G', point.feedIn, start(), LAST_DAY)] : []),
  ];
}

/** As often as not a single term changes, since a new contract throughout would hide a change that goes unnoticed. */
export function amended(dice: Dice, point: Point, contracts: ContractTerms[]): ContractTerms[] {
  const others = contractsOn(dice, point);
  if (dice.chance(0.2)) return others;
  const at = dice.between(0, contracts.length - 1);
  const term = dice.pick(['days', 'customer', 'cancelled', 'changes', 'subscribedKw', 'billFrom', 'billing'] as const);
  return contracts.map((contract, index) => {
    const other = others[index] as ContractTerms;
    if (term === 'days') return { ...contract, from: other.from, through: other.through };
    return index === at ? { ...contract, [term]: term === 'cancelled' ? !contract.cancelled : other[term] } : contract;
  });
}

/** Every hour once, and then estimates, peaks and corrections on top. No two are registered at the same time. */
export function messagesOf(dice: Dice, { id: point, feedIn }: Point): Delivery[] {
  const message = (first: number, hours: number, kw: number, more: Partial<Reading> = {}) => {
    const perHour = 60 / (more.minutes ?? 60);
    const values = (most: number) =>
      Array.from({ length: hours * perHour }, () => Math.round(dice.between(most * 500, most * 1000) / perHour));
    const exported = feedIn ? { activeExport: values(kw) } : {};
    const wh = { activeImport: values(kw), reactiveImport: values(kw / 2), ...exported };
    return { point, startMs: (SPAN.first + first) * HOUR_MS, minutes: 60, quality: 'measured', wh, ...more } as const;
  };
  const cuts = [0, ...[1, 2, 3].map((quarter) => (quarter * HOURS) / 4 + dice.between(-200, 200)), HOURS];
  const whole = cuts.slice(1).map((end, at) => {
    const first = cuts[at] ?? 0;
    return message(first, end - first, 1000, { quality: dice.chance(0.15) ? 'estimated' : 'measured' });
  });
  const extra = Array.from({ length: 5 }, () => {
    // A run of hours over the turn of a month reaches the next month's invoice.
    const first = dice.chance(0.4) ? 24 * dice.pick([30, 61, 92]) - dice.between(0, 2) : dice.between(0, HOURS - 4);
    const quality = dice.pick(['measured', 'measured', 'corrected', 'estimated'] as const);
    return message(first, dice.between(1, 3), dice.pick([200, 2000, 4000]), { quality, minutes: dice.pick([15, 60]) });
  });
  return [...whole, ...extra].map((reading, at) => ({
    id: `${at < whole.length ? 'whole' : 'extra'}:${point}:${at}`,
    receivedAtMs: 0,
    reading: {
      ...reading,
      registeredAtMs: SPAN.end * HOUR_MS + 100 * dice.between(0, at < whole.length ? 20 : 99) + at,
    },
  }));
}

/** The hours that count, as one message. Every message covers whole hours, so the best one takes each hour. */
export function finalReading(point: string, messages: readonly Delivery[]): Delivery {
  const rank = ({ reading }: Delivery) => (reading.quality === 'estimated' ? 0 : 1e15) + (reading.registeredAtMs ?? 0);
  const wh: Partial<Record<Channel, number[]>> = {};
  for (const { reading } of messages.toSorted((a, b) => rank(a) - rank(b))) {
    const [first, perHour] = [reading.startMs / HOUR_MS - SPAN.first, 60 / reading.minutes];
    for (const [channel, values] of channelsOf(reading.wh)) {
      const hours = (wh[channel] ??= []);
      values.forEach((value, at) => {
        const hour = first + Math.floor(at / perHour);
        hours[hour] = (at % perHour === 0 ? 0 : (hours[hour] ?? 0)) + (value ?? 0);
      });
    }
  }
  const reading = { point, startMs: SPAN.first * HOUR_MS, minutes: 60, quality: 'measured', wh } as const;
  return { id: 'final', receivedAtMs: 0, reading };
}
