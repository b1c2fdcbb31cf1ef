/** Each tariff as plain arithmetic, written from its price sheet. Energy is in Wh, power in W and money in SEK. */
import { Decimal as Library } from 'decimal.js';

export const Decimal = Library.clone({ precision: 40, rounding: Library.ROUND_HALF_UP });
export type Decimal = Library;

export const rounded = (amount: Decimal) => amount.toDecimalPlaces(2);

/** The simulation's own tariff, whose versions differ in what they measure. */
export const CHANGING_TARIFF = 'exempel/changing';

/** A version of the changing tariff has a line for each of these that it defines. */
export interface Measures {
  readonly P?: 'highest' | 'highest-by-day' | 'mean-of-two';
  readonly Q?: 'highest';
  /** The highest monthly P of the year before. */
  readonly lastP?: true;
}

export interface Version {
  readonly prices: Readonly<Record<string, number>>;
  readonly measures?: Measures;
}

export type Channel = 'activeImport' | 'activeExport' | 'reactiveImport';

export interface Hour {
  readonly day: string;
  readonly hourOfDay: number;
  readonly wh: number;
}

/** A contract in one of its months. */
export interface Month {
  readonly name: string;
  readonly version: Version;
  /** The subscription, the winter subscription and whether the customer is a business. */
  readonly S: number;
  readonly W: number;
  readonly business: boolean;
  /** The contract's own days, by their number in the month. */
  readonly days: readonly number[];
  readonly endsYear: boolean;
  /** All of the contract's months before this one. */
  readonly earlier: readonly Month[];
  /** The contract's own hours. It throws if one is missing, which holds the period. */
  hours(channel: Channel): Hour[];
  /** The same, but a missing hour is NaN. */
  knownHours(channel: Channel): Hour[];
  hasProductionContract(day: string): boolean;
  /** A power of the year before: a term of the contract in the year that billing starts, and later `measure()`. */
  lastYear(name: 'lastY' | 'lastM' | 'lastP', measure?: () => number): number;
}

/** A month's amounts by the code of the line, not yet rounded. */
export type Lines = Record<string, Decimal>;

const KRAFTRINGEN = { fixed: 12000, subscription: 194, power: 463, transfer: 0.055, reactive: 100 };

export const FIRST_PRICES: Record<string, Version['prices']> = {
  'skara/n3': { fixed: 20265, subscription: 163, 'high-load-power': 104, reactive: 70 },
  'skara/prod-hsp': { fixed: 10800, 'grid-benefit-other': 0.015 },
  'skanska-energi/hsp': { fixed: 25000, 'subscription-winter': 227, reactive: 155 },
  'kraftringen/hv-over-1000': KRAFTRINGEN,
  'kraftringen/hv-up-to-1000': KRAFTRINGEN,
  'gotene/20a': { fixed: 4772, transfer: 0.147 },
  'gotene/eff04': { power: 57, transfer: 0.147 },
  'gotene/nd10': { subscription: 388, transfer: 0.08 },
  'gotene/prod-small': { fixed: 9000, 'grid-benefit-high-load': 0.015 },
  [CHANGING_TARIFF]: { fixed: 6000, transfer: 0.0625 },
};

// The simulation runs from November to February. So every month is a winter month, and the wall clock is normal time.
const HOLIDAYS = ['12-24', '12-25', '12-26', '12-31', '01-01', '01-06'];
const isByDay = ({ hourOfDay }: Hour) => hourOfDay >= 6 && hourOfDay < 22;
const isWeekdayByDay = (hour: Hour) => isByDay(hour) && ![0, 6].includes(new Date(hour.day).getUTCDay());
const isHighLoad = (hour: Hour) => isWeekdayByDay(hour) && !HOLIDAYS.includes(hour.day.slice(5));

export const energy = (hours: Hour[]) => hours.reduce((total, { wh }) => total + wh, 0);
const powers = (hours: Hour[]) => hours.map(({ wh }) => wh).filter((wh) => !Number.isNaN(wh));
const peak = (hours: Hour[]) => Math.max(0, ...powers(hours));
const excess = (value: number, limit: number) => Math.max(0, value - limit);

function meanOfTwoHighest(values: number[]) {
  const [highest = 0, next = highest] = values.toSorted((a, b) => b - a);
  return (highest + next) / 2;
}

const P = (month: Month) => peak(month.hours('activeImport'));
const Q = (month: Month) => peak(month.hours('reactiveImport'));
const yearOf = ({ name }: Month) => name.slice(0, 4);
const yearSoFar = (month: Month) => [...month.earlier.filter((other) => yearOf(other) === yearOf(month)), month];
const yearMax = (month: Month, value: (month: Month) => number) => Math.max(...yearSoFar(month).map(value));

const price = (month: Month, name: string) => new Decimal(month.version.prices[name]!);
/** What so many W or Wh cost at a price per kW or kWh. */
export const cost = (perKilo: Decimal | number, units: number) => new Decimal(perKilo).times(units).dividedBy(1000);

export const daysInMonth = (name: string) => new Date(Date.UTC(+name.slice(0, 4), +name.slice(5), 0)).getUTCDate();

const perMonth = (month: Month, amount: Decimal) => amount.times(month.days.length).dividedBy(daysInMonth(month.name));

/** The part of a yearly amount that falls on the contract's days, when `before` of `whole` is gone as the month starts. */
function partOfYear({ days }: Month, amount: Decimal | number, before: number, whole: number) {
  const goneAfter = (day: number) => rounded(new Decimal(amount).times(before + day).dividedBy(whole));
  return goneAfter(days.at(-1)!).minus(goneAfter(days[0]! - 1));
}

function byTwelfths(month: Month, amount: Decimal | number) {
  const length = daysInMonth(month.name);
  return partOfYear(month, amount, (+month.name.slice(5) - 1) * length, 12 * length);
}

function byDays(month: Month, amount: Decimal | number) {
  return partOfYear(month, amount, (Date.parse(month.name) - Date.parse(yearOf(month))) / 86_400_000, 365);
}

function skaraN3(month: Month): Lines {
  const hours = month.hours('activeImport');
  const highLoad = hours.filter(isHighLoad);
  const fedIn = month.knownHours('activeExport').filter(({ day, wh }) => wh > 0 && !month.hasProductionContract(day));
  return {
    fixed: byTwelfths(month, price(month, 'fixed')),
    subscription: byTwelfths(month, cost(price(month, 'subscription'), month.S)),
    'high-load-power': perMonth(month, cost(price(month, 'high-load-power'), peak(highLoad))),
    'transfer-high-load': cost(0.0582, energy(highLoad)),
    'transfer-other': cost(0.0416, energy(hours) - energy(highLoad)),
    overrun: cost(price(month, 'high-load-power'), excess(P(month), month.S)),
    reactive: cost(price(month, 'reactive'), excess(Q(month), 0.25 * month.S)),
    'unsubscribed-feed-in': new Decimal(10_000 * fedIn.length),
  };
}

function skaraProduction(month: Month): Lines {
  const hours = month.hours('activeExport');
  const highLoad = energy(hours.filter(isHighLoad));
  const before = month.earlier.at(-1);
  const isAbove = [
    before !== undefined && before.knownHours('activeExport').at(-1)!.wh > before.S,
    ...hours.map(({ wh }) => wh > month.S),
  ];
  const occasions = hours.filter((_, at) => !isAbove[at] && isAbove[at + 1]).length;
  return {
    fixed: byTwelfths(month, price(month, 'fixed')),
    subscription: perMonth(month, cost(4.9, month.S)),
    transfer: cost(0.005, energy(hours)),
    'overrun-occasions': new Decimal(month.business ? 30_000 * occasions : 0),
    'grid-benefit-high-load': cost(0.024, highLoad),
    'grid-benefit-other': cost(price(month, 'grid-benefit-other'), energy(hours) - highLoad),
  };
}

function skanska(month: Month): Lines {
  const winter = price(month, 'subscription-winter');
  const winterOverrun = (one: Month) => excess(peak(one.hours('activeImport').filter(isWeekdayByDay)), one.W);
  const overrun = (one: Month) => excess(P(one), one.S);
  const reactive = (one: Month) => excess(Q(one), 0.5 * one.S);
  return {
    fixed: byTwelfths(month, price(month, 'fixed')),
    'authority-fee': byTwelfths(month, 3809),
    subscription: byTwelfths(month, cost(94, month.S)),
    'subscription-winter': byTwelfths(month, cost(winter, month.W)),
    transfer: cost(0.05, energy(month.hours('activeImport'))),
    ...(month.endsYear && {
      overrun: cost(2 * 94, yearMax(month, overrun)),
      'overrun-winter': cost(winter.times(2), yearMax(month, winterOverrun)),
      reactive: cost(price(month, 'reactive'), yearMax(month, reactive)),
    }),
  };
}

function kraftringen(month: Month, isOver1000: boolean): Lines {
  const instalment = (one: Month, name: string, watts: number) => byTwelfths(one, cost(price(one, name), watts));
  const settlement = (name: string, outcome: number, billedOn: number) =>
    Decimal.sum(
      ...yearSoFar(month).map((one) => instalment(one, name, outcome).minus(instalment(one, name, billedOn))),
    );
  const lines: Lines = {
    fixed: byTwelfths(month, price(month, 'fixed')),
    transfer: cost(price(month, 'transfer'), energy(month.hours('activeImport'))),
    'power-preliminary': instalment(month, 'power', month.lastYear('lastM')),
  };
  if (isOver1000) lines.subscription = instalment(month, 'subscription', month.S);
  else lines['subscription-preliminary'] = instalment(month, 'subscription', month.lastYear('lastY'));
  if (!month.endsYear) return lines;

  const Y = yearMax(month, P);
  const M = meanOfTwoHighest(yearSoFar(month).map((one) => peak(one.hours('activeImport').filter(isHighLoad))));
  lines['power-settlement'] = settlement('power', M, month.lastYear('lastM'));
  if (isOver1000) {
    const overrun = yearMax(month, (one) => excess(P(one), one.S));
    const reactive = yearMax(month, (one) => excess(Q(one), 0.5 * one.S));
    lines.overrun = cost(price(month, 'subscription').times(2), overrun);
    lines['power-overrun'] = cost(price(month, 'power'), excess(M, month.S));
    lines.reactive = cost(price(month, 'reactive'), reactive);
  } else {
    lines['subscription-settlement'] = settlement('subscription', Y, month.lastYear('lastY'));
    lines.reactive = cost(price(month, 'reactive'), excess(yearMax(month, Q), 0.5 * Y));
  }
  return lines;
}

function gotene(month: Month, fixed: Decimal | number): Lines {
  return {
    fixed: byDays(month, fixed),
    transfer: cost(price(month, 'transfer'), energy(month.hours('activeImport'))),
  };
}

function goteneLowVoltage(month: Month): Lines {
  return {
    ...gotene(month, 9000),
    power: perMonth(month, cost(price(month, 'power'), Math.max(P(month), 40_000))),
    reactive: cost(57, excess(Q(month), 0.5 * P(month))),
  };
}

function goteneHighVoltage(month: Month): Lines {
  const isChanged = !month.name.endsWith('-01') && month.S !== (month.earlier.at(-1) ?? month).S;
  const lines = {
    ...gotene(month, 21_000),
    subscription: byDays(month, cost(price(month, 'subscription'), month.S)),
    'change-fee': new Decimal(isChanged ? 5000 : 0),
  };
  if (!month.endsYear) return lines;
  const overrun = yearMax(month, (one) => excess(P(one), one.S));
  const [worst] = yearSoFar(month)
    .filter((one) => Q(one) > 0.5 * P(one))
    .sort((a, b) => Q(b) - Q(a));
  return {
    ...lines,
    overrun: cost(price(month, 'subscription').times(2), overrun),
    reactive: cost(388, worst ? Q(worst) - 0.5 * P(worst) : 0),
  };
}

function goteneProduction(month: Month): Lines {
  const hours = month.hours('activeExport');
  const highLoad = energy(hours.filter(isHighLoad));
  const isAbove = (one: Month) => peak(one.knownHours('activeExport')) > 1_500_000;
  return {
    fixed: byDays(month, price(month, 'fixed')),
    overrun: new Decimal(isAbove(month) && month.earlier.some(isAbove) ? 30_000 : 0),
    'grid-benefit-high-load': cost(price(month, 'grid-benefit-high-load'), highLoad),
    'grid-benefit-other': cost(0.011, energy(hours) - highLoad),
  };
}

/** `changingTariff` in `world.ts` writes the same tariff in Elnota's language. */
function changing(month: Month): Lines {
  const measures = month.version.measures ?? {};
  // P means what the month's own version says. Where that lacks it, the version that looks back decides.
  const powerIn = (one: Month, hours: Hour[]) => {
    const meaning = one.version.measures?.P ?? measures.P;
    if (meaning === 'mean-of-two') return meanOfTwoHighest(powers(hours));
    return peak(meaning === 'highest-by-day' ? hours.filter(isByDay) : hours);
  };
  const thisYear = () => yearMax(month, (one) => powerIn(one, one.hours('activeImport')));
  const lastYear = () => {
    const months = month.earlier.filter((one) => yearOf(one) < yearOf(month));
    return Math.max(...months.map((one) => powerIn(one, one.knownHours('activeImport'))));
  };
  return {
    fixed: byTwelfths(month, price(month, 'fixed')),
    transfer: cost(price(month, 'transfer'), energy(month.hours('activeImport'))),
    ...(measures.P && { power: perMonth(month, cost(41, thisYear())) }),
    ...(measures.Q && { reactive: cost(13, Math.max(Q(month), Q(month.earlier.at(-1) ?? month))) }),
    // This comes last, so that a period that is held for a missing hour does not fix last year's power.
    ...(measures.lastP && { capacity: byTwelfths(month, cost(170, month.lastYear('lastP', lastYear))) }),
  };
}

/** A tariff with a reactive line needs every reactive hour, also in a month in which it does not bill the line. */
const withReactive = (linesOf: (month: Month) => Lines) => (month: Month) => {
  month.hours('reactiveImport');
  return linesOf(month);
};

export const PRICE_SHEETS: Record<string, (month: Month) => Lines> = {
  'skara/n3': skaraN3,
  'skara/prod-hsp': skaraProduction,
  'skanska-energi/hsp': withReactive(skanska),
  'kraftringen/hv-over-1000': withReactive((month) => kraftringen(month, true)),
  'kraftringen/hv-up-to-1000': withReactive((month) => kraftringen(month, false)),
  'gotene/20a': (month) => gotene(month, price(month, 'fixed')),
  'gotene/eff04': goteneLowVoltage,
  'gotene/nd10': withReactive(goteneHighVoltage),
  'gotene/prod-small': goteneProduction,
  [CHANGING_TARIFF]: changing,
};
