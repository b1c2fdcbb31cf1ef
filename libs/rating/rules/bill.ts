/** What a period costs. Invoices, replays and what-ifs all use this one calculation. */
import { kiloText, messageOf, type Money, unique } from '#basics';
import type { Day, Month } from '#calendar';
import { daysIn, endsYear, monthsOfPeriod } from '#contracts/rules';
import { type EventReference, sha256 } from '#event-store/rules';
import { channelsOf } from '#metering/rules';
import { CalculationFailed } from '#tariffs/rules';
import { bearsTax, type Charge, chargesIn } from './charges';
import { lineOf, type ManualLine, manualLineOf } from './lines';
import { type RatedMonth, Rating, type RatingInputs } from './rating';
import { type Energy, type Totals, totalsOf } from './totals';

/**
 * Raise this when a change to the program can change an amount for the same inputs. A difference that comes only from
 * that is then reported, and rebilled only on command. The read models are built again, since their version follows it.
 */
export const CALCULATION = 3;

/**
 * Before calculation 3, registers gave hours only within one delivery, and those were stored as values. Such a document is
 * worked out again without the registers, so an hour that they give now is a changed reading and no other calculation.
 */
export function leftRegistersOut(calculation: number): boolean {
  return calculation < 3;
}

export const HOLD_REASONS = [
  'missing-terms',
  'missing-readings',
  'missing-price',
  'disputed',
  'missing-details',
  'calculation-failed',
  'needs-approval',
] as const;

export interface Hold {
  readonly reason: (typeof HOLD_REASONS)[number];
  readonly detail: string;
}

/** A person's decision, with the ledger event that records it. */
interface Adjustment {
  readonly reference: EventReference;
}

/** What people have decided for a period. */
export interface Adjustments {
  readonly waivers: readonly (Adjustment & { readonly code: string })[];
  readonly manualLines: readonly (Adjustment & ManualLine)[];
}

const NO_ADJUSTMENTS: Adjustments = { waivers: [], manualLines: [] };

/** A period has up to two invoices: one for fees, and a self-billed one for compensation. */
export const SIDES = ['fees', 'compensation'] as const;
export type Side = (typeof SIDES)[number];

export interface Bill extends Readonly<Record<Side, Totals>> {
  readonly period: Month;
  readonly rating: Rating;
  /** None if the contract has no such period. */
  readonly months: readonly RatedMonth[];
  readonly charges: readonly Charge[];
  /** Why it cannot be billed yet. Its amounts are then those of the hours and prices that there are, if any. */
  readonly blocked?: Hold;
  readonly adjustments: Adjustments;
}

export type Amounts = readonly (readonly [month: Month, code: string, amount: Money])[];

const order = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** What makes two invoices differ, in a fixed order. */
export function amountsOf({ lines }: Pick<Totals, 'lines'>): Amounts {
  const amounts = lines.map(({ month, code, amount }) => [month, code, amount] as const);
  return amounts.sort((a, b) => order(a[0], b[0]) || order(a[1], b[1]) || order(a[2], b[2]));
}

/** A hash of a period's amounts and VAT. An approval is given for one hash, so a changed amount needs a new one. */
export function digestOf(bill: Bill): string {
  return sha256(JSON.stringify(SIDES.map((side) => [amountsOf(bill[side]), bill[side].vat]))).slice(0, 32);
}

/** Notes what these months lack of the inputs that their lines require, even where no formula comes to ask for it. */
function noteNeeds(months: readonly RatedMonth[]): void {
  for (const scope of months) {
    const { rating, month, tariff, determinants } = scope;
    scope.needs(tariff.parameters);
    for (const [channel, gap] of channelsOf(determinants.missing)) rating.unknowns.noteGap(channel, month, gap);
    for (const { unpriced } of Object.values(determinants.measures))
      if (unpriced !== undefined) rating.unknowns.noteUnpriced(unpriced);
  }
}

/** The first missing input. A settlement needs the prices of each month whose instalment it works out again. */
function holdFor({ unknowns, inputs }: Rating, months: RatedMonth[], charges: Charge[]): Hold | undefined {
  const { terms, readings, spotPrices } = unknowns;
  if (terms) return { reason: 'missing-terms', detail: terms };
  if (readings) return { reason: 'missing-readings', detail: readings };
  const priced = [...months, ...charges.flatMap(({ instalments = [] }) => instalments.map(({ due }) => due.scope))];
  for (const { month, tariff } of priced) {
    const detail = tariff.missingPriceIn(month);
    if (detail) return { reason: 'missing-price', detail };
  }
  const untaxed = months.find((scope) => bearsTax(scope) && !inputs.prices.taxIn(scope.month));
  if (untaxed) return { reason: 'missing-price', detail: `the energy tax table has no rate for ${untaxed.month}` };
  return spotPrices ? { reason: 'missing-price', detail: spotPrices } : undefined;
}

function chargesOf(rating: Rating, period: Month, { waivers }: Adjustments): Charge[] {
  const waived = waivers.map(({ code }) => code);
  return monthsOfPeriod(rating.contract, period).flatMap((month) =>
    chargesIn(rating.scopeOf(month), endsYear(rating.contract, month), waived),
  );
}

function workOut(rating: Rating, months: RatedMonth[], period: Month, adjustments: Adjustments): Bill {
  const { waivers, manualLines } = adjustments;
  const last = months.at(-1);
  const isBilled = (code: string): boolean => !waivers.some((waiver) => waiver.code === code);
  const hasYearEnd = last?.tariff.lines.some(({ yearEnd, code }) => yearEnd && isBilled(code));
  noteNeeds(hasYearEnd && endsYear(rating.contract, period) ? rating.yearThrough(period) : months);
  const charges = chargesOf(rating, period, adjustments);
  const linesOf = (compensation: boolean): Totals['lines'] =>
    charges
      .filter(({ line }) => (line.compensation ?? false) === compensation)
      .map((charge) => lineOf(charge, charge.scope.terms.vatLiable));
  // An invoice fixes all of last year's values, so those of a waived line are worked out too.
  if (last && rating.carriesOverTo(period))
    for (const name of Object.keys(last.tariff.definition.lastYear ?? {})) last.valueOf(name);
  for (const adjustment of [...waivers, ...manualLines]) rating.use(adjustment.reference);
  const blocked = holdFor(rating, months, charges);
  const fees = totalsOf([...linesOf(false), ...(last ? manualLines.map((line) => manualLineOf(line, period)) : [])]);
  return { period, rating, months, charges, adjustments, blocked, fees, compensation: totalsOf(linesOf(true)) };
}

/** Never throws: a calculation that fails gives a bill that is blocked and has no lines, so it stops no other contract. */
export function billPeriod(inputs: RatingInputs, period: Month, adjustments = NO_ADJUSTMENTS): Bill {
  const rating = new Rating(inputs);
  let months: RatedMonth[] = [];
  try {
    months = monthsOfPeriod(inputs.contract, period).map(rating.scopeOf);
    return workOut(rating, months, period, adjustments);
  } catch (error) {
    const blocked = holdFor(rating, months, []) ?? { reason: 'calculation-failed', detail: messageOf(error) };
    const none = totalsOf([]);
    return { period, rating, months, charges: [], adjustments, blocked, fees: none, compensation: none };
  }
}

/** The codes of the lines that would differ if every estimated hour had the power 0. */
export function decidedByEstimates({ rating, period, adjustments, charges }: Bill): string[] {
  if (!rating.restsOnEstimates) return [];
  let without: Charge[] = [];
  try {
    without = chargesOf(new Rating(rating.inputs, true), period, adjustments);
  } catch (error) {
    // Lines that cannot be worked out without the estimates are decided by them.
    if (!(error instanceof CalculationFailed)) throw error;
  }
  const keyOf = ({ line, scope, amount }: Charge): string => `${scope.month} ${line.name} ${amount.toString()}`;
  const differing = (these: readonly Charge[], those: readonly Charge[]): string[] =>
    these.filter((charge) => !those.map(keyOf).includes(keyOf(charge))).map(({ line }) => line.code);
  return unique([...differing(charges, without), ...differing(without, charges)]);
}

interface Delivered extends Energy {
  readonly yearEnd: boolean;
  readonly tariffTitle: string;
  readonly tariffVersions: string[];
  readonly delivery: { from: Day; through: Day };
}

/** What an invoice says of the delivery that it bills. */
export function deliveredIn({ rating: { contract }, months, period }: Bill): Delivered {
  return {
    yearEnd: endsYear(contract, period),
    tariffTitle: months.at(-1)?.tariff.definition.title ?? '',
    tariffVersions: unique(months.map(({ tariff }) => tariff.definition.from)),
    delivery: { from: daysIn(contract, months[0]?.month ?? period).from, through: daysIn(contract, period).through },
    energy: months.map(({ month, determinants, tariff, terms }) => ({
      month,
      kwh: kiloText(determinants.wh),
      estimatedKwh: kiloText(determinants.estimatedWh),
      taxKind: tariff.definition.direction === 'consumption' ? terms.energyTax : undefined,
    })),
    estimatedKwh: kiloText(months.reduce((total, { determinants }) => total + determinants.estimatedWh, 0)),
  };
}
