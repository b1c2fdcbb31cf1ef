/** What a period costs. Invoices, replays and what-ifs all use this one calculation. */
import { messageOf, type Money, unique } from '#basics';
import type { Month } from '#calendar';
import { monthsOfPeriod } from '#contracts/rules';
import { type EventReference, sha256 } from '#event-store/rules';
import { channelsOf } from '#metering/rules';
import { CalculationFailed, OUTAGE_CODE } from '#tariffs/rules';
import { bearsTax, type Charge, chargesIn } from './charges';
import { lineOf, type ManualLine, manualLineOf } from './lines';
import { type OutageClaim, outageLines, yearOfClaim } from './outage-compensation';
import { type RatedMonth, Rating, type RatingInputs } from './rating';
import { type Totals, totalsOf } from './totals';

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

/** A decision, with the ledger event that records it. */
interface Adjustment {
  readonly reference: EventReference;
}

/** What the ledger adds to a period, or takes from it. */
export interface Adjustments {
  readonly waivers: readonly (Adjustment & { readonly code: string })[];
  readonly manualLines: readonly (Adjustment & ManualLine)[];
  readonly outages: readonly (Adjustment & OutageClaim)[];
}

const NO_ADJUSTMENTS: Adjustments = { waivers: [], manualLines: [], outages: [] };

/** A period has up to two invoices: one for fees, and a self-billed one for compensation. */
export const SIDES = ['fees', 'compensation'] as const;
export type Side = (typeof SIDES)[number];

export interface Bill extends Readonly<Record<Side, Totals>> {
  readonly period: Month;
  readonly rating: Rating;
  /** A month in which the tariff changes is here once for each stint. None if the contract has no such period. */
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
  const { terms, readings, prices } = unknowns;
  if (terms) return { reason: 'missing-terms', detail: terms };
  if (readings) return { reason: 'missing-readings', detail: readings };
  const priced = [...months, ...charges.flatMap(({ instalments = [] }) => instalments.map(({ due }) => due.scope))];
  for (const { month, tariff } of priced) {
    const detail = tariff.missingPriceIn(month);
    if (detail) return { reason: 'missing-price', detail };
  }
  const untaxed = months.find((scope) => bearsTax(scope) && !inputs.prices.taxIn(scope.month));
  if (untaxed) return { reason: 'missing-price', detail: `the energy tax table has no rate for ${untaxed.month}` };
  return prices ? { reason: 'missing-price', detail: prices } : undefined;
}

/** Refers to the price base amounts that the claims need, and gives a hold if one is unknown. */
function useBaseAmounts(rating: Rating, claims: readonly OutageClaim[]): Hold | undefined {
  for (const year of claims.map(yearOfClaim)) {
    const known = rating.inputs.prices.baseAmounts.get(year);
    if (!known) return { reason: 'missing-price', detail: `the price base amount of ${year} is not known` };
    if (known.reference) rating.use(known.reference);
  }
  return undefined;
}

function scopesOf(rating: Rating, period: Month): RatedMonth[] {
  return monthsOfPeriod(rating.contract, period).flatMap((month) => rating.scopesIn(month));
}

function chargesOf(months: readonly RatedMonth[], { waivers }: Adjustments): Charge[] {
  const waived = waivers.map(({ code }) => code);
  return months.flatMap((scope) => chargesIn(scope, scope.endsYear, waived));
}

function workOut(rating: Rating, months: RatedMonth[], period: Month, adjustments: Adjustments): Bill {
  const { waivers, manualLines, outages } = adjustments;
  const last = months.at(-1);
  const isBilled = (code: string): boolean => !waivers.some((waiver) => waiver.code === code);
  const hasYearEnd = (scope: RatedMonth): boolean =>
    scope.endsYear && scope.tariff.lines.some(({ yearEnd, code }) => yearEnd && isBilled(code));
  noteNeeds(months.flatMap((scope) => (hasYearEnd(scope) ? scope.ownYear : scope)));
  const charges = chargesOf(months, adjustments);
  const linesOf = (compensation: boolean): Totals['lines'] =>
    charges
      .filter(({ line }) => (line.compensation ?? false) === compensation)
      .map((charge) => lineOf(charge, charge.scope.terms.vatLiable));
  // An invoice fixes all of last year's values, so those of a waived line are worked out too.
  const carrying = months.findLast(({ carriesOver }) => carriesOver);
  for (const name of Object.keys(carrying?.tariff.definition.lastYear ?? {})) carrying?.valueOf(name);
  for (const adjustment of [...waivers, ...manualLines, ...outages]) rating.use(adjustment.reference);
  const claims = last && isBilled(OUTAGE_CODE) ? outages : [];
  const blocked = holdFor(rating, months, charges) ?? useBaseAmounts(rating, claims);
  const fees = totalsOf([
    ...linesOf(false),
    ...claims.flatMap((claim) => outageLines(claim, rating.inputs.prices, period)),
    ...(last ? manualLines.map((line) => manualLineOf(line, period)) : []),
  ]);
  return { period, rating, months, charges, adjustments, blocked, fees, compensation: totalsOf(linesOf(true)) };
}

/** Never throws: a calculation that fails gives a bill that is blocked and has no lines, so it stops no other contract. */
export function billPeriod(inputs: RatingInputs, period: Month, adjustments = NO_ADJUSTMENTS): Bill {
  const rating = new Rating(inputs);
  let months: RatedMonth[] = [];
  try {
    months = scopesOf(rating, period);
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
    without = chargesOf(scopesOf(new Rating(rating.inputs, true), period), adjustments);
  } catch (error) {
    // Lines that cannot be worked out without the estimates are decided by them.
    if (!(error instanceof CalculationFailed)) throw error;
  }
  const keyOf = ({ line, scope, amount }: Charge): string => [scope.month, scope.stint.from, line.name, amount].join();
  const differing = (these: readonly Charge[], those: readonly Charge[]): string[] =>
    these.filter((charge) => !those.map(keyOf).includes(keyOf(charge))).map(({ line }) => line.code);
  return unique([...differing(charges, without), ...differing(without, charges)]);
}
