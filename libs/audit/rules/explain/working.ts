/** A charge's arithmetic, written out so that it can be followed with a calculator. */
import { z } from 'zod';
import { type Decimal, grouped, money, present, sum, unique } from '#basics';
import { yearOf } from '#calendar';
import { type Charge, RatedMonth } from '#rating/rules';
import {
  evaluate,
  type Formula,
  FUNCTIONS,
  type Measure,
  ownValue,
  parseFormula,
  priceOf,
  printFormula,
  type Scope,
  type Value,
} from '#tariffs/rules';

export const workingSchema = z.object({
  formula: z.string().describe('As the tariff has it, such as `excess(P, S) × high-load-power`.'),
  steps: z.array(z.string()).describe('The formula with its values put in, step by step down to the amount.'),
  condition: z.string().optional().describe('What must hold for the line to apply, and how it did.'),
  figures: z
    .array(z.object({ name: z.string(), meaning: z.string(), month: z.string(), value: z.string() }))
    .describe('The values that went into the formula.'),
  instalments: z
    .array(z.object({ month: z.string(), due: z.string(), billed: z.string() }))
    .optional()
    .describe("For a settlement: each month's instalment as it should have been, and as it was."),
});

export type Working = z.infer<typeof workingSchema>;

const shownNumber = (value: Decimal): string => value.toDecimalPlaces(6).toString();

function measureText(measure: Measure): string {
  const windows = (word: string, names?: string | string[]): string =>
    names ? ` ${word} ${[names].flat().join(', ')}` : '';
  const hours = `${windows('within', measure.within)}${windows('outside', measure.outside)}`;
  if (measure.take === 'spot-mean') return `the month's mean spot price of ${measure.area}${hours}, in SEK per kWh`;
  const what = `${measure.of}${hours}`;
  switch (measure.take) {
    case 'energy':
      return `the energy of ${what}`;
    case 'spot-value':
      return `${what} at ${measure.minutes === 60 ? "each hour's mean" : 'the'} spot price of ${measure.area}`;
    case 'hours':
    case 'runs':
      return `${measure.take === 'runs' ? 'runs of hours' : 'hours'} of ${what} above ${measure.above}`;
    case 'peak': {
      const { top = 1, minutes, onePerDay, weights } = measure;
      const interval = `${weights ? 'weighted ' : ''}${minutes === 15 ? 'quarter' : 'hour'}`;
      if (top === 1) return `the highest ${interval} of ${what}`;
      return `the mean of the ${top} highest ${interval}s of ${what}${onePerDay ? ', one a day' : ''}`;
    }
  }
}

const printed = (formula: Formula): string => printFormula(formula, () => undefined);

/**
 * Evaluates formulas as rating does, and notes each value on the way. What rating did not evaluate, such as the other
 * branch of an `if`, stays a name, since its month may not be among the document's inputs.
 */
class Trace {
  readonly noted = new Map<string, Working['figures'][number]>();

  /** The formula with its values put in. A function that spans months is replaced whole by its result. */
  filled(written: string, scope: RatedMonth): string {
    const formula = parseFormula(written);
    this.evaluate(formula, scope);
    return printFormula(formula, (part) => {
      const value = this.noted.get(`${scope.month} ${printed(part)}`)?.value;
      return value === undefined ? undefined : grouped(value);
    });
  }

  private evaluate(formula: Formula, scope: RatedMonth): Value {
    if (formula.kind === 'number') return evaluate(formula, scope);
    if (formula.kind === 'name') return this.named(formula.name, scope);
    const { apply, meaning } = present(FUNCTIONS.get(formula.name), formula.name);
    const at = (index: number, inner: Scope): Value => {
      const argument = present(formula.args[index], 'an argument');
      return inner instanceof RatedMonth ? this.evaluate(argument, inner) : evaluate(argument, inner);
    };
    const value = apply({ length: formula.args.length, at }, scope);
    return meaning ? this.note(printed(formula), meaning, scope, value) : value;
  }

  private named(name: string, asked: RatedMonth): Value {
    const scope = asked.defining(name);
    const { measures, values, lastYear, parameters } = scope.formulaVersion.definition;
    const declared = ownValue(parameters, name);
    const source = declared && !ownValue(scope.terms.parameters, name) ? "the tariff's default" : 'from the contract';
    const [measure, formula, carried] = [ownValue(measures, name), ownValue(values, name), ownValue(lastYear, name)];
    if (formula !== undefined && parseFormula(formula).kind === 'call') this.evaluate(parseFormula(formula), scope);
    const meaning =
      (measure && measureText(measure)) ??
      (carried && `last year's ${carried.of}, or ${carried.atFirst} in the first year`) ??
      formula ??
      (declared ? `${declared.description}, ${source}` : source);
    return this.note(name, meaning, scope, scope.valueOf(name));
  }

  private note(name: string, meaning: string, { month }: RatedMonth, value: Value): Value {
    this.noted.set(`${month} ${name}`, { name, meaning, month, value: shownNumber(value.amount) });
    return value;
  }
}

/** Whether the formula needs brackets as a factor. 5 is the precedence of multiplication. */
const isSum = (written: string): boolean => printFormula(parseFormula(written), () => undefined, 5).startsWith('(');

/** From a quantity and a price to an amount. A share is the difference of two rounded running totals. */
function product({ quantity, price, share, line, scope }: Charge): string {
  const full = [...(line.quantity === undefined && share ? [] : [quantity.amount]), price]
    .map((factor) => grouped(shownNumber(factor)))
    .join(' × ');
  if (!share || share.until - share.from === share.whole) return full;
  const month = share.whole / 12;
  const inTwelfths = line.per === 'year' && scope.tariff.definition.yearlyFees !== 'days';
  if (line.per === 'day') return `${full} × ${share.until}`;
  const part = (days: number): string =>
    inTwelfths && days % month === 0 ? `${full} × ${days / month}/12` : `${full} × ${days}/${share.whole}`;
  return share.from === 0 ? part(share.until) : `round(${part(share.until)}) − round(${part(share.from)})`;
}

const SHARES = {
  year: ' × the share of the year',
  season: ' × the share of the season',
  month: ' × the share of the month',
  week: ' × the weeks',
  day: ' × the days',
};

export function workingOf(charge: Charge): Working {
  const { line, scope, instalments, price } = charge;
  const trace = new Trace();
  const conditions = [
    line.on &&
      `billed once, for ${line.on.endsWith('-day') ? `the contract's ${line.on.replace('-', ' ')}` : `${yearOf(scope.month)}-${line.on}`}`,
    line.when && `${line.when}: ${trace.filled(line.when, scope)}`,
  ];
  const condition = conditions.filter(Boolean).join('; ') || undefined;
  const filled = line.quantity === undefined ? undefined : trace.filled(line.quantity, scope);
  const amount = grouped(money(charge.amount));
  if (instalments) {
    const total = (side: 'due' | 'billed'): string =>
      grouped(money(sum(instalments.map((month) => month[side].amount))));
    const step = (part: Charge): string => `${product(part)} = ${grouped(money(part.amount))}`;
    return {
      formula: `the year's ${line.settles} on ${line.quantity}, less what it was billed on`,
      steps: [`${total('due')} − ${total('billed')}`, amount],
      condition,
      figures: [...trace.noted.values()],
      instalments: instalments.map(({ due, billed }) => ({
        month: due.scope.month,
        due: step(due),
        billed: step(billed),
      })),
    };
  }
  const isTax = !scope.tariff.lines.includes(line);
  const { name, times, divisor } = priceOf(line.name, line);
  const scaled = (text: string): string =>
    `${times === '1' ? '' : `${times} × `}${text}${divisor === '1' ? '' : ` / ${divisor}`}`;
  const isByMonth = !isTax && typeof scope.tariff.listedPriceOf(line) !== 'string';
  const priceName = scaled(isByMonth ? `${name} of ${scope.month}` : name);
  const factor = (text: string): string => (line.quantity !== undefined && isSum(line.quantity) ? `(${text})` : text);
  const share = line.per ? SHARES[line.per] : '';
  const quantity = isTax ? `the energy of ${scope.tariff.channel}` : line.quantity;
  const isWorked = filled !== undefined && filled !== grouped(shownNumber(charge.quantity.amount));
  const listed = scaled(grouped(price.times(divisor).dividedBy(times).toDecimalPlaces(12)));
  return {
    formula: `${quantity === undefined ? '' : `${factor(quantity)} × `}${isTax ? `the ${scope.terms.energyTax} rate` : priceName}${share}`,
    steps: unique([...(isWorked ? [`${factor(filled)} × ${listed}${share}`] : []), product(charge), amount]),
    condition,
    figures: [...trace.noted.values()],
  };
}
