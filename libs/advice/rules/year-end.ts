import { messageOf, type Money, money, sum, ZERO } from '#basics';
import type { Month } from '#calendar';
import { type Charge, chargeOf, type DocumentLine, lineOf, Rating, type RatingInputs } from '#rating/rules';

export interface Accrual {
  /** If the contract had ended with the last month that has readings. */
  readonly soFar: Money;
  /** On the year's last invoice, if no later hour adds anything. */
  readonly atYearEnd: Money;
}

export interface AccruedLine
  extends Accrual, Pick<DocumentLine, 'code' | 'description' | 'quantity' | 'unit' | 'hours'> {}

export interface ContractForecast extends Accrual {
  readonly contract: string;
  readonly customer: string;
  readonly point: string;
  readonly tariff: string;
  /** The last month that has readings, and the month of the year's last invoice. */
  readonly through: Month;
  readonly billedIn: Month;
  readonly lines: readonly AccruedLine[];
}

/** A contract whose year end cannot be told, and so is in no total. */
export interface NoForecast {
  readonly contract: string;
  readonly reason: string;
}

export function totalOf(accruals: readonly Accrual[]): Accrual {
  return {
    soFar: money(sum(accruals.map(({ soFar }) => soFar))),
    atYearEnd: money(sum(accruals.map(({ atYearEnd }) => atYearEnd))),
  };
}

function owed(charge: Charge | undefined): Money {
  return money(charge?.amount.times(charge.line.compensation ? -1 : 1) ?? ZERO);
}

function accruedLines(rating: Rating, through: Month, billedIn: Month, waived: readonly string[]): AccruedLine[] {
  const [now, end] = [rating.scopeOf(through), rating.scopeOf(billedIn)];
  return end.tariff.lines
    .filter(({ yearEnd, code }) => yearEnd && !waived.includes(code))
    .flatMap((line): AccruedLine[] => {
      const lineNow = now.tariff.lines.find(({ name }) => name === line.name);
      const charges = [lineNow && chargeOf(now, lineNow), chargeOf(end, line)];
      const shown = charges.find((charge) => charge && !charge.amount.isZero());
      if (!shown) return [];
      const { code, description, quantity, unit, hours } = lineOf(shown, true);
      return [{ code, description, quantity, unit, hours, soFar: owed(charges[0]), atYearEnd: owed(charges[1]) }];
    });
}

/** The year-end lines that a contract's hours have run up, without VAT. */
export function accrued(
  inputs: RatingInputs,
  through: Month,
  billedIn: Month,
  waived: readonly string[],
): ContractForecast | NoForecast {
  const { id: contract, customer, meteringPoint: point, tariff } = inputs.contract;
  const rating = new Rating(inputs);
  try {
    const lines = accruedLines(rating, through, billedIn, waived);
    const reason = rating.unknowns.terms;
    return reason
      ? { contract, reason }
      : { contract, customer, point, tariff, through, billedIn, ...totalOf(lines), lines };
  } catch (error) {
    return { contract, reason: messageOf(error) };
  }
}
