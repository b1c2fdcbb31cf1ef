/** One month's lines, each rounded once. */
import { Decimal, kilo, ONE, roundToOre, sum, ZERO } from '#basics';
import { monthNumber, yearOf } from '#calendar';
import { daysIn, lifetimeOf } from '#contracts/rules';
import {
  ENERGY_TAX_CODE,
  evaluate,
  holds,
  priceOf,
  type TariffLine,
  type Value,
  valueOfAmount,
  withinLimit,
} from '#tariffs/rules';
import type { RatedMonth } from './rating';
import { amountFor, type Share, shareOf } from './shares';

export interface Charge {
  readonly scope: RatedMonth;
  readonly line: TariffLine;
  readonly quantity: Value;
  readonly price: Decimal;
  readonly share?: Share;
  /** For a settlement: each month's instalment as it should have been, and as it was. */
  readonly instalments?: readonly { readonly due: Charge; readonly billed: Charge }[];
  readonly amount: Decimal;
}

const ENERGY_TAX: TariffLine = {
  name: ENERGY_TAX_CODE,
  code: ENERGY_TAX_CODE,
  description: 'Energiskatt',
  unit: 'kWh',
  yearEnd: false,
};

/** A price that its table lacks is noted, and counts as 0 meanwhile. */
function listedPrice({ rating, tariff, month }: RatedMonth, line: TariffLine): Decimal {
  const price = tariff.priceOf(line, month);
  if (!price) rating.unknowns.notePrice(tariff.definition.id, priceOf(line.name, line).name, month);
  return price ?? ZERO;
}

function priced(scope: RatedMonth, line: TariffLine, quantity: Value, price = listedPrice(scope, line)): Charge {
  const full = quantity.amount.times(price);
  const share = shareOf(line, scope.tariff, scope.stint, scope.month);
  return { scope, line, quantity, price, share, amount: share ? amountFor(full, share) : roundToOre(full) };
}

/** Whether the stint has the day that a line is billed for in this month. */
function hasDay({ stint, month }: RatedMonth, on: string): boolean {
  const [whole, own] = [lifetimeOf(stint), daysIn(stint, month)];
  const day = on === 'first-day' ? whole.from : on === 'last-day' ? whole.through : `${yearOf(month)}-${on}`;
  return day !== undefined && own.from <= day && day <= own.through;
}

function applies(scope: RatedMonth, { on, season, when }: TariffLine): boolean {
  if (on !== undefined && !hasDay(scope, on)) return false;
  return (season?.includes(monthNumber(scope.month)) ?? true) && (when === undefined || holds(when, scope));
}

function settlement(scope: RatedMonth, line: TariffLine, outcome: Value): Charge | undefined {
  const instalments = scope.ownYear.flatMap((month) => {
    const preliminary = month.tariff.lines.find(({ name }) => name === line.settles);
    const billed = preliminary && chargeOf(month, preliminary);
    return billed ? { due: priced(month, billed.line, outcome), billed } : [];
  });
  const last = instalments.at(-1)?.billed;
  if (!last) return undefined;
  const quantity = { amount: outcome.amount.minus(last.quantity.amount), hours: outcome.hours };
  const amount = sum(instalments.map(({ due, billed }) => due.amount.minus(billed.amount)));
  return { scope, line, quantity, price: last.price, instalments, amount };
}

function checked(charge: Charge): Charge {
  const { scope, line, amount } = charge;
  withinLimit(amount, `the line ${line.name} of ${scope.tariff.definition.id} in ${scope.month}`);
  return charge;
}

/**
 * What a line comes to in a month, as if the year ended with it. Nothing if the line does not apply. Throws
 * `CalculationFailed` for an amount beyond the limit.
 */
export function chargeOf(scope: RatedMonth, line: TariffLine): Charge | undefined {
  if (!applies(scope, line)) return undefined;
  const quantity = line.quantity === undefined ? valueOfAmount(ONE) : evaluate(line.quantity, scope);
  const charge = line.settles === undefined ? priced(scope, line, quantity) : settlement(scope, line, quantity);
  return charge && checked(charge);
}

export function bearsTax({ tariff, terms }: RatedMonth): boolean {
  return tariff.definition.direction === 'consumption' && terms.energyTax !== 'exempt';
}

function energyTax(scope: RatedMonth): Charge | undefined {
  const { rating, month, terms } = scope;
  const rate = rating.inputs.prices.taxIn(month);
  if (!rate || !bearsTax(scope) || terms.energyTax === 'exempt') return undefined;
  rating.use(rate.reference);
  const kwh = valueOfAmount(kilo(scope.determinants.wh));
  return checked(priced(scope, ENERGY_TAX, kwh, rate.perKwh[terms.energyTax]));
}

/** The month's own lines, then those of the year end if it `endsYear`, then the energy tax. Lines of 0.00 are left out. */
export function chargesIn(scope: RatedMonth, endsYear: boolean, waived: readonly string[] = []): Charge[] {
  const lines = scope.tariff.lines.filter(({ code }) => !waived.includes(code));
  const inOrder = [...lines.filter(({ yearEnd }) => !yearEnd), ...lines.filter(({ yearEnd }) => yearEnd && endsYear)];
  const charges = [...inOrder.map((line) => chargeOf(scope, line)), energyTax(scope)];
  return charges.filter((charge): charge is Charge => charge !== undefined && !charge.amount.isZero());
}
