import { Decimal, ValidationError } from '#basics';

/** A tariff's formula gives no figure that can be used. It holds an invoice, and refuses a question that needs the figure. */
export class CalculationFailed extends ValidationError {
  constructor(message: string) {
    super('invalid', message);
  }
}

const LIMIT = new Decimal('1000000000000');

/** False also for what is not a number. */
export function isWithinLimit(figure: Decimal): boolean {
  return figure.abs().lte(LIMIT);
}

/** The failure for a figure that is not within the limit. `what` names it, as in `the line power of 2025-01`. */
export function beyondLimit(what: string, figure: Decimal): CalculationFailed {
  return new CalculationFailed(`${what} ${figure.isFinite() ? 'is beyond a thousand billion' : 'is not a number'}`);
}
