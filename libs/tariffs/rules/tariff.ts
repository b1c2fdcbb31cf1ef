import { Decimal, memoized, present, unique } from '#basics';
import { addMonths, january, type Month } from '#calendar';
import type { EventReference } from '#event-store/rules';
import type { Channel } from '#metering/rules';
import { CalculationFailed } from './calculation-failed';
import { formulasOf, furthest, placeholdersOf, usesOf } from './dependencies';
import { firstDayWithoutEnergyPrice } from './eltariff/energy-prices';
import type { Origin } from './events';
import { evaluate, type Reach, type Scope, truth, type Value, valueOfAmount } from './functions';
import { isParameter, type LineRule, ownValue, type Parameter, PARAMETERS, type TariffDefinition } from './language';
import { channelsRead, type Measures, quarterChannelsOf, spotAreasOf, traitsOf } from './measures';
import { multipleOf, type Price, priceIn } from './prices';

/** What a tariff may ask of a contract, for one month. */
export type Terms = Partial<Record<Parameter, string>> & {
  readonly business: boolean;
  readonly parameters?: Readonly<Record<string, string>>;
};

/** What a month is worked out for: its own lines, those and the year end's, or its notices. */
export type Purpose = 'monthly' | 'yearEnd' | 'notices';

export interface TariffLine extends LineRule {
  readonly name: string;
  readonly code: string;
  readonly yearEnd: boolean;
}

/** A line that names no price has the one of its own name. */
export function priceOf(lineName: string, { price = lineName }: LineRule): ReturnType<typeof multipleOf> {
  return multipleOf(price);
}

function notATerm(): never {
  throw new CalculationFailed("a formula that may use only the contract's parameters asks for more");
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
  readonly parameters: readonly string[];
  readonly usesOtherContract: boolean;
  /** Whether any of its prices goes by the month. */
  readonly hasTables: boolean;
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
    readonly origin: Origin = 'operator',
  ) {
    this.lines = Object.entries(definition.lines).map(([name, line]) => {
      return { ...line, name, code: line.code ?? name, yearEnd: line.settles !== undefined || (line.yearEnd ?? false) };
    });
    this.measures = Object.entries(definition.measures ?? {});
    this.channel = definition.direction === 'consumption' ? 'activeImport' : 'activeExport';
    this.quarterChannels = quarterChannelsOf(this.measures);
    this.spotAreas = spotAreasOf(this.measures);
    this.hasTables = Object.values(definition.prices).some((price) => typeof price !== 'string');

    const billed = usesOf(definition, this.lines.flatMap(formulasOf));
    const measures = this.measures.filter(([name]) => billed.names.has(name));
    this.billedChannels = unique([this.channel, ...channelsRead(measures)]);
    this.requiredChannels = unique([this.channel, ...channelsRead(measures, ({ allowsGaps }) => !allowsGaps)]);

    const required = usesOf(definition, definition.contracts?.requires?.map(({ that }) => that) ?? []);
    this.parameters = [...PARAMETERS, ...Object.keys(definition.parameters ?? {})].filter(
      (name) => (billed.names.has(name) || required.names.has(name)) && this.lacks({ business: true }, name),
    );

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
    const seesLastYear = definition.lastYear ?? all.reach === 'rolling-year';
    this.firstMonthSeen = all.reach === 'contract' ? '' : addMonths(january(definition.from), seesLastYear ? -13 : -2);
    this.usesOtherContract = all.functions.has('otherContract');

    const unsettled = this.lines.filter(({ name }) => !this.lines.some(({ settles }) => settles === name));
    this.leavesUnsettled = [...usesOf(definition, unsettled.flatMap(formulasOf)).names].some(
      (name) => name === 'preliminaryKw' || name === 'preliminaryWinterKw' || ownValue(definition.lastYear, name),
    );
  }

  /** Whether the name is one of its measures, values, values of last year or own parameters. */
  defines(name: string): boolean {
    const { measures, values, lastYear, parameters } = this.definition;
    return [measures, values, lastYear, parameters].some((section) => section && Object.hasOwn(section, name));
  }

  /** A parameter as the contract states it, or else its default. */
  parameterIn(terms: Terms, name: string): string | undefined {
    if (isParameter(name)) return terms[name];
    return ownValue(terms.parameters, name) ?? ownValue(this.definition.parameters, name)?.default;
  }

  /** Whether the name is a parameter that has no value on these terms. */
  lacks(terms: Terms, name: string): boolean {
    return this.hasParameter(name) && this.parameterIn(terms, name) === undefined;
  }

  private hasParameter(name: string): boolean {
    return isParameter(name) || ownValue(this.definition.parameters, name) !== undefined;
  }

  /** The measures that it looks back at and an earlier version lacks. That version's months are measured by these too. */
  measuresMissingFrom(earlier: Tariff): Measures {
    return this.lookedBackAt.filter(([name]) => !earlier.defines(name));
  }

  /** Whether it came with the program and has had a whole year before this month, so that the company may have a newer one. */
  isAgedIn(month: Month): boolean {
    return this.origin === 'shipped' && addMonths(this.definition.from, 12) <= month;
  }

  /** Says which price it lacks for a month, if any. */
  missingPriceIn(month: Month): string | undefined {
    const { id, through = month } = this.definition;
    if (month > through) return `${id} has no prices after ${through}`;
    const day = firstDayWithoutEnergyPrice(this.definition, month, this.earlier);
    return day && `${id} has no energy price for ${day}`;
  }

  /** A line's price as the tariff lists it. */
  listedPriceOf(line: TariffLine): Price {
    const { name } = priceOf(line.name, line);
    return present(ownValue(this.definition.prices, name), `the price ${name}`);
  }

  /** A line's price in SEK per unit. Undefined if its table lacks the month. */
  priceOf(line: TariffLine, month: Month): Decimal | undefined {
    return this.pricesOf(line)(month) ?? undefined;
  }

  /** They are remembered, since parsing a price for each invoice makes rating a tenth slower. */
  private readonly pricesOf = memoized((line: TariffLine) =>
    memoized((month: Month): Decimal | null => {
      const [{ times, divisor }, listed] = [priceOf(line.name, line), priceIn(this.listedPriceOf(line), month)];
      return listed === undefined ? null : new Decimal(listed).times(times).dividedBy(divisor);
    }),
  );

  /** A named value or a term of the contract. A parameter that the contract lacks is 0, and the caller must note that. */
  valueIn(scope: Scope, terms: Terms, name: string): Value {
    const formula = ownValue(this.definition.values, name);
    if (formula !== undefined) return evaluate(formula, scope);
    if (name === 'business') return truth(terms.business);
    if (!this.hasParameter(name)) throw new CalculationFailed(`${this.definition.id} does not define ${name}`);
    return valueOfAmount(new Decimal(this.parameterIn(terms, name) ?? 0));
  }

  /** For formulas that use a contract's terms alone. */
  scopeOfTerms(month: Month, terms: Terms): Scope {
    const scope: Scope = {
      month,
      valueOf: (name) => this.valueIn(scope, terms, name),
      yearSoFar: () => [],
      rollingYear: () => [],
      earlier: () => [],
      previous: () => undefined,
      days: notATerm,
      ageInMonths: notATerm,
      otherContract: notATerm,
    };
    return scope;
  }
}
