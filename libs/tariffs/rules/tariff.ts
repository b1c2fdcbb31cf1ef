import { Decimal, memoized, present, unique } from '#basics';
import { addMonths, january, type Month } from '#calendar';
import type { EventReference } from '#event-store/rules';
import type { Channel } from '#metering/rules';
import { CalculationFailed } from './calculation-failed';
import { formulasOf, furthest, placeholdersOf, usesOf } from './dependencies';
import { firstDayWithoutEnergyPrice } from './eltariff/energy-prices';
import { evaluate, type Reach, type Scope, truth, type Value, valueOfAmount } from './functions';
import { isParameter, type LineRule, ownValue, type Parameter, PARAMETERS, type TariffDefinition } from './language';
import { type Measures, quarterChannelsOf, spotAreasOf, traitsOf } from './measures';

/** What a tariff may ask of a contract, for one month. */
export type Terms = Partial<Record<Parameter, string>> & { readonly business: boolean };

/** What a month is worked out for: its own lines, those and the year end's, or its notices. */
export type Purpose = 'monthly' | 'yearEnd' | 'notices';

export interface TariffLine extends LineRule {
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
  readonly lines: readonly TariffLine[];
  readonly measures: Measures;
  /** The energy that it bills: import for consumption, export for production. */
  readonly channel: Channel;
  /** A missing hour in one of these holds an invoice. */
  readonly requiredChannels: readonly Channel[];
  /** Every channel that can change an amount. */
  readonly billedChannels: readonly Channel[];
  /** Those that it measures by the quarter of an hour. */
  readonly quarterChannels: readonly Channel[];
  readonly spotAreas: readonly string[];
  /** What a contract must state. */
  readonly parameters: readonly Parameter[];
  /** How far back it looks. */
  readonly reach: Readonly<Record<Purpose, Reach>>;
  /** The first month that one of its formulas can look back at. */
  readonly firstMonthSeen: Month;
  /** Whether a line bills on a value of last year, or on a preliminary one, that no year-end line settles. */
  readonly leavesUnsettled: boolean;
  /** The measures that it asks of earlier months. */
  private readonly lookedBackAt: Measures;

  constructor(
    readonly definition: TariffDefinition,
    readonly reference: EventReference,
    /** The tariff's versions before this one. */
    readonly earlier: readonly TariffDefinition[] = [],
  ) {
    this.lines = Object.entries(definition.lines).map(([name, line]) => {
      return { ...line, name, code: line.code ?? name, yearEnd: line.settles !== undefined || (line.yearEnd ?? false) };
    });
    this.measures = Object.entries(definition.measures ?? {});
    this.channel = definition.direction === 'consumption' ? 'activeImport' : 'activeExport';
    this.quarterChannels = quarterChannelsOf(this.measures);
    this.spotAreas = spotAreasOf(this.measures);

    const billed = usesOf(definition, this.lines.flatMap(formulasOf));
    const measures = this.measures.filter(([name]) => billed.names.has(name)).map(([, measure]) => measure);
    this.billedChannels = unique([this.channel, ...measures.map(({ of }) => of)]);
    const withoutGaps = measures.filter((measure) => !traitsOf(measure).allowsGaps);
    this.requiredChannels = unique([this.channel, ...withoutGaps.map(({ of }) => of)]);

    const required = usesOf(definition, definition.contracts?.requires?.map(({ that }) => that) ?? []);
    this.parameters = PARAMETERS.filter((name) => billed.names.has(name) || required.names.has(name));

    const runs: Reach = this.measures.some(([, measure]) => traitsOf(measure).spansMonths) ? 'previous' : 'month';
    const monthly = usesOf(definition, this.lines.filter(({ yearEnd }) => !yearEnd).flatMap(formulasOf));
    const year: Reach = this.lines.some(({ yearEnd }) => yearEnd) ? 'year' : 'month';
    const notices = Object.values(definition.notices ?? {});
    const noticed = notices.flatMap(({ when, text }) => [when, ...placeholdersOf(text)]);
    this.reach = {
      monthly: furthest([runs, monthly.reach]),
      yearEnd: furthest([runs, year, billed.reach]),
      notices: furthest(['year', billed.reach, usesOf(definition, noticed).reach]),
    };

    const suits = definition.suits?.map(({ that }) => that) ?? [];
    const all = usesOf(definition, [...this.lines.flatMap(formulasOf), ...noticed, ...suits]);
    this.lookedBackAt = this.measures.filter(([name, one]) => traitsOf(one).spansMonths ?? all.lookedBackAt.has(name));
    this.firstMonthSeen =
      all.reach === 'contract' ? '' : addMonths(january(definition.from), definition.lastYear ? -13 : -2);

    const unsettled = this.lines.filter(({ name }) => !this.lines.some(({ settles }) => settles === name));
    this.leavesUnsettled = [...usesOf(definition, unsettled.flatMap(formulasOf)).names].some(
      (name) => name === 'preliminaryKw' || name === 'preliminaryWinterKw' || ownValue(definition.lastYear, name),
    );
  }

  /** Whether the name is one of its measures, values or values of last year. */
  defines(name: string): boolean {
    const { measures, values, lastYear } = this.definition;
    return (ownValue(measures, name) ?? ownValue(values, name) ?? ownValue(lastYear, name)) !== undefined;
  }

  /** The measures that it looks back at and an earlier version lacks. That version's months are measured by these too. */
  measuresMissingFrom(earlier: Tariff): Measures {
    return this.lookedBackAt.filter(([name]) => !earlier.defines(name));
  }

  /** Says which price it lacks for a month, if any. */
  missingPriceIn(month: Month): string | undefined {
    const { id, through = month } = this.definition;
    if (month > through) return `${id} has no prices after ${through}`;
    const day = firstDayWithoutEnergyPrice(this.definition, month, this.earlier);
    return day && `${id} has no energy price for ${day}`;
  }

  /** A line's price in SEK per unit. It is remembered, since parsing it for each invoice makes rating a tenth slower. */
  readonly priceOf = memoized((line: TariffLine): Decimal => {
    const { name, times } = priceOf(line.name, line);
    return new Decimal(present(ownValue(this.definition.prices, name), `the price ${name}`)).times(times);
  });

  /** A named value or a term of the contract. A parameter that the contract lacks is 0, and the caller must note that. */
  valueIn(scope: Scope, terms: Terms, name: string): Value {
    const formula = ownValue(this.definition.values, name);
    if (formula !== undefined) return evaluate(formula, scope);
    if (name === 'business') return truth(terms.business);
    if (!isParameter(name)) throw new CalculationFailed(`${this.definition.id} does not define ${name}`);
    return valueOfAmount(new Decimal(terms[name] ?? 0));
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
