import { Decimal, ValidationError } from '#basics';

/** A formula gives no usable result. That holds an invoice, and fails a query that needs the result. */
export class CalculationFailed extends ValidationError {
  constructor(message: string) {
    super('invalid', message);
  }
}

const LIMIT = new Decimal('1000000000000');

/** Returns the value, unless it is beyond the limit or not a number. `what` names it, as in `the line power`. */
export function withinLimit(value: Decimal, what: string): Decimal {
  if (value.e < LIMIT.e || value.abs().eq(LIMIT)) return value;
  throw new CalculationFailed(`${what} ${value.isFinite() ? 'is beyond a thousand billion' : 'is not a number'}`);
}
