/** The compensation for a long outage, as in ellagen, chapter 10, and from 2027 in elmarknadslagen, chapter 15. */
import { Decimal, money, negated, roundToOre, sum } from '#basics';
import { dayAt, HOUR_MS, instantText, type Month, normalTimeText, yearOf } from '#calendar';
import { OUTAGE_CODE, type PriceList } from '#tariffs/rules';
import type { DocumentLine } from './totals';

const STEP_HOURS = 24;

/** An outage period that a contract is compensated for. */
export interface OutageClaim {
  readonly fromMs: number;
  readonly untilMs: number;
  /** In SEK. */
  readonly annualCost: string;
}

export interface Compensation {
  readonly hours: Decimal;
  readonly baseAmount: string;
  /** The least that a step can be. */
  readonly minimum: Decimal;
  readonly steps: readonly { readonly percent: string; readonly share: Decimal; readonly amount: Decimal }[];
  readonly ceiling: Decimal;
  readonly amount: Decimal;
}

export function yearOfClaim({ fromMs }: Pick<OutageClaim, 'fromMs'>): number {
  return yearOf(dayAt(fromMs));
}

/** Undefined while the price base amount of its year is unknown. */
export function compensationFor(claim: OutageClaim, prices: PriceList): Compensation | undefined {
  const baseAmount = prices.baseAmounts.get(yearOfClaim(claim))?.amount;
  if (baseAmount === undefined) return undefined;
  const percentOf = (amount: string, percent: string): Decimal => new Decimal(amount).times(percent).dividedBy(100);
  const minimum = percentOf(baseAmount, '2').toNearest(100, Decimal.ROUND_CEIL);
  const hours = new Decimal(claim.untilMs - claim.fromMs).dividedBy(HOUR_MS);
  const steps = Array.from({ length: hours.dividedBy(STEP_HOURS).ceil().toNumber() }, (_, index) => {
    const percent = index === 0 ? '12.5' : '25';
    const share = roundToOre(percentOf(claim.annualCost, percent));
    return { percent, share, amount: Decimal.max(share, minimum) };
  });
  const ceiling = roundToOre(percentOf(claim.annualCost, '300'));
  const amount = Decimal.min(sum(steps.map((step) => step.amount)), ceiling);
  return { hours, baseAmount, minimum, steps, ceiling, amount };
}

/** There is no line if it is unknown, which holds the invoice, or comes to nothing. */
export function outageLines(claim: OutageClaim, prices: PriceList, month: Month): DocumentLine[] {
  const compensation = compensationFor(claim, prices);
  if (!compensation || compensation.amount.isZero()) return [];
  const [from, until] = [instantText(claim.fromMs), instantText(claim.untilMs)];
  const unitPrice = money(compensation.amount);
  return [
    {
      code: OUTAGE_CODE,
      description: `Avbrottsersättning ${normalTimeText(from).slice(0, 10)}`,
      month,
      quantity: '-1',
      unit: 'st',
      unitPrice,
      amount: negated(unitPrice),
      vatPercent: '0',
      outage: { from, until, annualCost: money(new Decimal(claim.annualCost)), minimum: money(compensation.minimum) },
    },
  ];
}
