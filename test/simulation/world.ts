/** Random contracts, readings and tariff versions around a year end. */
import { addDays, firstDayOf, HOUR_MS, instantText, lastDayOf, monthsBetween, spanOfDays } from '#calendar';
import type { Reading } from '#metering';
import { readTariffFile } from '#tariffs';
import type { Dice } from './dice';
import { CHANGING_TARIFF, type Measures, type Version } from './model/price-sheets';

export const [FIRST_MONTH, LAST_MONTH] = ['2025-11', '2026-02'];
export const MONTHS = monthsBetween(FIRST_MONTH, LAST_MONTH);
const [FIRST_DAY, LAST_DAY] = [firstDayOf(FIRST_MONTH), lastDayOf(LAST_MONTH)];
export const SPAN = spanOfDays(FIRST_DAY, LAST_DAY);
export const HOURS = SPAN.end - SPAN.first;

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
  [CHANGING_TARIFF]: ['fixed', 'transfer'],
};

const FEED_IN: Record<string, string> = { skara: 'skara/prod-hsp', gotene: 'gotene/prod-small' };

export const CUSTOMERS = [true, true, false].map((business, at) => ({
  id: `K${at + 1}`,
  name: `Exempel ${at + 1}`,
  business,
  collective: at > 0,
}));

export interface Point {
  id: string;
  tariff: string;
  feedIn?: string;
  /** The tariffs that its consumption contracts may change to. */
  changesTo?: string[];
}

/** Three points on shipped tariffs, and one on the changing tariff. */
export function pointsOf(dice: Dice): Point[] {
  const shipped = Object.keys(CODES).filter((name) => !name.includes('prod') && name !== CHANGING_TARIFF);
  const points = ['P1', 'P2', 'P3'].map((id) => {
    const tariff = dice.pick(shipped);
    const siblings = shipped.filter(
      (other) => other !== tariff && [tariff, other].every((one) => one.startsWith('gotene')),
    );
    const changesTo = siblings.length > 0 && dice.chance(0.7) ? siblings : undefined;
    return { id, tariff, changesTo, feedIn: dice.chance(0.5) ? FEED_IN[tariff.split('/')[0] ?? ''] : undefined };
  });
  return [{ id: 'P0', tariff: CHANGING_TARIFF }, ...points];
}

export const MEANINGS_OF_P = ['highest', 'highest-by-day', 'mean-of-two'] as const;

/** Beside the version before it, this adds, removes or redefines a measure, or keeps it. */
export function measuresOf(dice: Dice): Measures {
  return { P: dice.chance(0.6) ? dice.pick(MEANINGS_OF_P) : undefined, Q: dice.pick(['highest', undefined]) };
}

/** A version of the changing tariff, as Elnota takes it. Every line on P or Q looks back at earlier months. */
export function changingTariff(from: string, { prices, measures: { P, Q, lastP } = {} }: Version) {
  const meaning = { highest: {}, 'highest-by-day': { within: 'day' }, 'mean-of-two': { top: 2 } };
  const line = (quantity: string, unit: string, per?: string) => ({ description: 'Avgift', quantity, unit, per });
  const file = {
    company: 'exempel',
    companyName: 'Exempel Elnät AB',
    from,
    direction: 'consumption',
    tariffs: { changing: { title: 'Exempel' } },
    windows: P === 'highest-by-day' ? { day: { clock: 'normal', hours: ['06-22'] } } : undefined,
    measures: {
      E: { take: 'energy', of: 'activeImport' },
      P: P && { take: 'peak', of: 'activeImport', ...meaning[P] },
      Q: Q && { take: 'peak', of: 'reactiveImport' },
    },
    lastYear: lastP && { lastP: { of: 'yearMax(P)', atFirst: 'preliminaryKw' } },
    prices: { ...prices, power: P && 41, reactive: Q && 13, capacity: lastP && 170 },
    lines: {
      fixed: { description: 'Fast avgift', per: 'year' },
      transfer: line('E', 'kWh'),
      power: P && line('yearMax(P)', 'kW', 'month'),
      reactive: Q && line('max(Q, previous(Q))', 'kVAr'),
      capacity: lastP && line('lastP', 'kW', 'year'),
    },
  };
  return readTariffFile('changing.yaml', JSON.stringify(file));
}

function contractOf(dice: Dice, point: Point, id: string, tariff: string, from: string, through: string) {
  const kw = () => dice.pick([1100, 1300, 1600]);
  const change = {
    from: firstDayOf(dice.pick(MONTHS)),
    ...dice.pick([{ subscribedKw: kw(), agreement: 'Agreed' }, { energyTax: 'northern' }, { vatLiable: false }]),
  };
  const mayChange = point.changesTo && tariff === point.tariff && dice.chance(0.8);
  const ofTariff = mayChange && { from: addDays(FIRST_DAY, dice.between(1, 115)), tariff: dice.pick(point.changesTo!) };
  return {
    id: `${point.id}-${id}`,
    meteringPoint: point.id,
    tariff,
    customer: dice.pick(CUSTOMERS),
    from,
    through,
    billFrom: dice.chance(0.15) ? firstDayOf(dice.pick(MONTHS)) : undefined,
    billing: tariff === 'gotene/20a' && !point.changesTo && dice.chance(0.5) ? 'bimonthly' : undefined,
    subscribedKw: kw(),
    subscribedWinterKw: kw(),
    preliminaryKw: kw(),
    preliminaryWinterKw: kw(),
    reactiveMetered: !dice.chance(0.1),
    cancelled: dice.chance(0.1),
    changes: [...(dice.chance(0.4) ? [change] : []), ...(ofTariff ? [ofTariff] : [])] as {
      from: string;
      tariff?: string;
    }[],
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

/** An outage of whole hours, which gives each of the point's consumption contracts an annual cost. */
export function outageAt(dice: Dice, { id }: Point) {
  const fromMs = (SPAN.first + dice.between(0, HOURS - 100)) * HOUR_MS;
  return {
    id: `O-${id}`,
    meteringPoints: [id],
    from: instantText(fromMs),
    until: instantText(fromMs + dice.pick([5, 12, 24, 25, 80]) * HOUR_MS),
    annualCost: Object.fromEntries(['A', 'B'].map((name) => [`${id}-${name}`, dice.pick([900, 6000, 250_000])])),
    cancelled: dice.chance(0.15),
  };
}

export type OutageTerms = ReturnType<typeof outageAt>;

export interface Message {
  readonly id: string;
  readonly receivedAtMs: number;
  readonly reading: Reading & { readonly registeredAtMs: number };
}

/** Measured hours, counted from the first of the simulation, each with between half of `kw` and all of it. */
function readingOf(dice: Dice, { id: point, feedIn }: Point, first: number, hours: number, kw: number, minutes = 60) {
  const perHour = 60 / minutes;
  const values = (most: number): (number | null)[] =>
    Array.from({ length: hours * perHour }, () => Math.round(dice.between(most * 500, most * 1000) / perHour));
  const wh = { activeImport: values(kw), reactiveImport: values(kw / 2), ...(feedIn && { activeExport: values(kw) }) };
  return { point, startMs: (SPAN.first + first) * HOUR_MS, minutes, quality: 'measured', wh } as Reading;
}

/** Every hour once, as interval values. */
export function wholeReadingsOf(dice: Dice, point: Point): Reading[] {
  const cuts = [0, ...[1, 2, 3].map((quarter) => (quarter * HOURS) / 4 + dice.between(-200, 200)), HOURS];
  const whole = cuts.slice(1).map((end, at) => {
    const first = cuts[at] ?? 0;
    const quality = dice.chance(0.15) ? 'estimated' : 'measured';
    return { ...readingOf(dice, point, first, end - first, 1000), quality } as const;
  });
  // Some points never send one of their hours, so that there are periods which must stay held.
  if (dice.chance(0.3)) {
    const values = dice.pick(Object.values(dice.pick(whole).wh)) as (number | null)[];
    values[dice.between(0, values.length - 1)] = null;
  }
  return whole;
}

/** The whole readings, and then estimates, peaks and corrections on top. No two are registered at the same time. */
export function messagesOf(dice: Dice, point: Point, whole: readonly Reading[]): Message[] {
  const extra = Array.from({ length: 5 }, () => {
    // A run of hours over the turn of a month reaches the next month's invoice.
    const first = dice.chance(0.4) ? 24 * dice.pick([30, 61, 92]) - dice.between(0, 2) : dice.between(0, HOURS - 4);
    const quality = dice.pick(['measured', 'measured', 'corrected', 'estimated'] as const);
    const [hours, kw, minutes] = [dice.between(1, 3), dice.pick([200, 2000, 4000]), dice.pick([15, 60])];
    return { ...readingOf(dice, point, first, hours, kw, minutes), quality };
  });
  return [...whole, ...extra].map((reading, at) => ({
    id: `${at < whole.length ? 'whole' : 'extra'}:${point.id}:${at}`,
    receivedAtMs: 0,
    reading: {
      ...reading,
      registeredAtMs: SPAN.end * HOUR_MS + 100 * dice.between(0, at < whole.length ? 20 : 99) + at,
    },
  }));
}

/** A new highest hour for the old year, at noon on Monday 29 December, which outranks every other message. */
export function latePeakOf(dice: Dice, point: Point): Message {
  const reading = readingOf(dice, point, 24 * 58 + 12, 1, 10_000);
  return { id: `late:${point.id}`, receivedAtMs: 0, reading: { ...reading, registeredAtMs: (SPAN.end + 1) * HOUR_MS } };
}
