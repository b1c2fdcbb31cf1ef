import { memoized, unique } from '#basics/collections';
import { Decimal } from '#basics/money';
import { present } from '#basics/refusal';
import type { Month } from '#calendar/normal-time';
import type { Pin } from '#event-store/rules/event';
import type { Channel } from '#metering/rules/reading';
import { evaluate, plain, type Reach, type Scope, truth, type Value } from './functions';
import { type Definition, entry, type LineRule, type Measure, type Parameter, PARAMETERS } from './language';
import { formulasOf, furthest, placeholdersOf, usesOf } from './uses';

/** What a tariff may ask of a contract, for one month. */
export type Terms = Partial<Record<Parameter, string>> & { readonly business: boolean };

/** What a month is worked out for: its own lines, those and the year end's, or its notices. */
export type Purpose = 'monthly' | 'yearEnd' | 'notices';

export interface Line extends LineRule {
  readonly name: string;
  readonly code: string;
  readonly yearEnd: boolean;
}

/** Reads `2 * subscription`. A line that names no price has the one of its own name. */
export function priceOf(lineName: string, { price = lineName }: LineRule): { name: string; times: string } {
  const [name = price, times = '1'] = price.split(' * ').reverse();
  return { name, times };
}

/** One version of a tariff, with what follows from its definition worked out once. */
export class Tariff {
  readonly lines: readonly Line[];
  readonly measures: readonly (readonly [name: string, measure: Measure])[];
  /** The energy that it bills: import for consumption, export for production. */
  readonly channel: Channel;
  /** A missing hour in one of these holds an invoice. */
  readonly requiredChannels: readonly Channel[];
  /** Every channel that can change an amount. */
  readonly billedChannels: readonly Channel[];
  /** Those that it measures by the quarter of an hour. */
  readonly quarterChannels: readonly Channel[];
  readonly spotAreas: readonly string[];
  /** Whether a production contract on the same point can change a figure. */
  readonly needsNeighbours: boolean;
  /** What a contract must state. */
  readonly parameters: readonly Parameter[];
  /** How far back it looks. */
  readonly reach: Readonly<Record<Purpose, Reach>>;

  constructor(
    readonly definition: Definition,
    readonly pin: Pin,
  ) {
    this.lines = Object.entries(definition.lines).map(([name, line]) => {
      return { ...line, name, code: line.code ?? name, yearEnd: line.settles !== undefined || (line.yearEnd ?? false) };
    });
    this.measures = Object.entries(definition.measures ?? {});
    this.channel = definition.direction === 'consumption' ? 'activeImport' : 'activeExport';

    const taken = this.measures.map(([, measure]) => measure);
    const byQuarter = taken.filter((one) => one.take === 'spot-value' || (one.take === 'peak' && one.minutes === 15));
    this.quarterChannels = unique(byQuarter.map(({ of }) => of));
    this.spotAreas = taken.flatMap((one) => (one.take === 'spot-value' ? one.area : []));
    this.needsNeighbours = taken.some((one) => one.take === 'hours' && one.unless);

    const billed = usesOf(definition, this.lines.flatMap(formulasOf));
    const measures = this.measures.filter(([name]) => billed.names.has(name)).map(([, measure]) => measure);
    this.billedChannels = unique([this.channel, ...measures.map(({ of }) => of)]);
    // A point is not expected to meter what flows the wrong way, so counting such hours asks for none.
    this.requiredChannels = unique([
      this.channel,
      ...measures.filter(({ take }) => take !== 'hours').map(({ of }) => of),
    ]);

    const required = usesOf(definition, definition.contracts?.requires?.map(({ that }) => that) ?? []);
    this.parameters = PARAMETERS.filter((name) => billed.names.has(name) || required.names.has(name));

    const runs: Reach = this.measures.some(([, { take }]) => take === 'runs') ? 'previous' : 'month';
    const monthly = usesOf(definition, this.lines.filter(({ yearEnd }) => !yearEnd).flatMap(formulasOf));
    const year: Reach = this.lines.some(({ yearEnd }) => yearEnd) ? 'year' : 'month';
    const noticed = Object.values(definition.notices ?? {}).flatMap(({ when, text }) => [
      when,
      ...placeholdersOf(text),
    ]);
    this.reach = {
      monthly: furthest([runs, monthly.reach]),
      yearEnd: furthest([runs, year, billed.reach]),
      notices: furthest(['year', billed.reach, usesOf(definition, noticed).reach]),
    };
  }

  /** A line's price in SEK per unit. */
  readonly priceOf = memoized((line: Line): Decimal => {
    const { name, times } = priceOf(line.name, line);
    return new Decimal(present(entry(this.definition.prices, name), `the price ${name}`)).times(times);
  });

  /** A named value or a term of the contract. A parameter that the contract lacks is 0; settlement holds such a month. */
  valueIn(scope: Scope, terms: Terms, name: string): Value {
    const formula = entry(this.definition.values, name);
    if (formula !== undefined) return evaluate(formula, scope);
    if (name === 'business') return truth(terms.business);
    const parameter = PARAMETERS.find((candidate) => candidate === name);
    return plain(new Decimal((parameter && terms[parameter]) ?? 0));
  }

  /** For formulas that use a contract's terms alone. */
  scopeOfTerms(month: Month, terms: Terms): Scope {
    const scope: Scope = {
      month,
      valueOf: (name) => this.valueIn(scope, terms, name),
      yearSoFar: () => [],
      earlier: () => [],
      previous: () => undefined,
    };
    return scope;
  }
}
