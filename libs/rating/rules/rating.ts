import { Decimal, memoized, unique } from '#basics';
import {
  addMonths,
  daysOf,
  hoursIn,
  january,
  latest,
  type Month,
  monthOf,
  monthsBetween,
  wholeMonthsBetween,
  yearOf,
} from '#calendar';
import {
  type Contract,
  daysIn,
  endsYear,
  firstBilledMonth,
  lifetimeOf,
  type MonthTerms,
  type RegisteredContract,
  runsIn,
  runsOn,
  spanIn,
  stintAt,
  stintsOf,
  termsIn,
} from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import {
  CalculationFailed,
  channelsRead,
  evaluate,
  type Measure,
  ownValue,
  type PriceList,
  type Scope,
  type Tariff,
  traitsOf,
  usesOf,
  type Value,
  valueOfAmount,
  withinLimit,
} from '#tariffs/rules';
import type { ContractDeterminants } from './determinants/contract-determinants';
import { type Determinant, gapIn } from './determinants/determinants';
import { usesNewerNames, type FixedInstalments, fixedValue } from './instalments';
import { Unknowns } from './unknowns';

/** All that a contract's amounts follow from: the present read models, a document's event references, or a what-if. */
export interface RatingInputs {
  readonly contract: Contract;
  readonly prices: PriceList;
  /** The point's contracts in the other direction. They may be left out if the contract's tariffs do not ask for them. */
  readonly counterparts: readonly RegisteredContract[];
  /** The determinants of one of the contract's stints. */
  readonly determinantsIn: (month: Month, stint: Contract) => ContractDeterminants;
  /** Undefined until the year's first invoice fixes them. */
  instalmentsIn(year: number): FixedInstalments | undefined;
}

/** One calculation for one contract. It records each event used, for a document to refer to, and each missing input. */
export class Rating {
  readonly contract: Contract;
  /** By year: last year's values that no invoice has fixed yet, and the rating that worked them out. */
  readonly unfixed = new Map<number, { values: Record<string, string>; source: Rating }>();
  /** Whether any month that was used has an estimated hour behind a power. */
  restsOnEstimates = false;
  /** Whether a formula has asked a month for a name that the month's own version lacks. */
  usedNewerNames = false;
  private readonly measured = new Map<RatedMonth, ContractDeterminants>();
  private readonly scopes = new Map<Contract, (month: Month) => RatedMonth>();
  private readonly used = new Map<string, EventReference>();

  constructor(
    readonly inputs: RatingInputs,
    /** Takes every estimated hour's power to be 0. */
    readonly withoutEstimates = false,
    readonly unknowns = new Unknowns(),
  ) {
    this.contract = inputs.contract;
  }

  get references(): EventReference[] {
    return [...this.used.values()];
  }

  use(event: EventReference): void {
    this.used.set(event.hash || event.stream, event);
  }

  useDeterminants(determinants: ContractDeterminants): ContractDeterminants {
    for (const event of determinants.references) this.use(event);
    this.restsOnEstimates ||= determinants.withoutEstimates !== undefined;
    return determinants;
  }

  /** The months whose determinants it has looked at. */
  get monthsUsed(): Month[] {
    return unique([...this.measured.keys()].map(({ month }) => month));
  }

  determinantsIn(month: Month, stint: Contract): ContractDeterminants {
    const scope = this.scopeOf(month, stint);
    let determinants = this.measured.get(scope);
    if (!determinants)
      this.measured.set(scope, (determinants = this.useDeterminants(this.inputs.determinantsIn(month, stint))));
    return determinants;
  }

  /** A stint's month as its own version's formulas see it. By default it is the stint that ends the month. */
  scopeOf(month: Month, stint = stintAt(this.contract, month)): RatedMonth {
    let scopeIn = this.scopes.get(stint);
    if (!scopeIn) this.scopes.set(stint, (scopeIn = memoized((one: Month) => new RatedMonth(this, stint, one))));
    return scopeIn(month);
  }

  /** The month of each stint that runs in it. */
  scopesIn(month: Month): RatedMonth[] {
    return stintsOf(this.contract).flatMap((stint) => (runsIn(stint, month) ? this.scopeOf(month, stint) : []));
  }

  /** A stint's months from `first` through `last`, without those that another system billed before the tariff began. */
  months(stint: Contract, first: Month, last: Month): RatedMonth[] {
    const billFrom = monthOf(stint.billFrom ?? '');
    return monthsBetween(latest(first, monthOf(stint.from)), last)
      .filter((month) => month >= billFrom || this.inputs.prices.find(stint.tariff, month))
      .map((month) => this.scopeOf(month, stint));
  }

  /** What a version's formula gives for the year before this one, on the hours known. */
  yearBefore(year: number, version: Tariff, formula: string): Decimal {
    const { amount } = evaluate(formula, this.scopeOf(`${year - 1}-12`).seenBy(version, true));
    return withinLimit(amount, `${formula} of ${version.definition.id} in ${year - 1}`);
  }

  /** A version's value of last year: as it was fixed, or else as it would be fixed now. */
  lastYear(year: number, version: Tariff, name: string, formula: string): Decimal {
    const carried = { contract: this.contract, prices: this.inputs.prices, version, name, year };
    this.usedNewerNames ||= usesNewerNames(carried);
    const fixed = this.inputs.instalmentsIn(year);
    const value = fixedValue(fixed, carried);
    if (fixed && value !== undefined) {
      this.use(fixed.reference);
      return new Decimal(value);
    }
    const unfixed = this.unfixed.get(year) ?? { values: {}, source: new Rating(this.inputs, false, this.unknowns) };
    this.unfixed.set(year, unfixed);
    const known = ownValue(unfixed.values, name);
    if (known !== undefined) return new Decimal(known);
    this.needsAnyHour(year - 1, version, formula);
    return new Decimal((unfixed.values[name] = unfixed.source.yearBefore(year, version, formula).toString()));
  }

  /** A formula over last year goes by the hours known. But if a channel has none, the year is unknown and not 0. */
  private needsAnyHour(year: number, { definition, measures }: Tariff, formula: string): void {
    const stint = stintAt(this.contract, `${year}-12`);
    const months = monthsBetween(`${year}-01`, `${year}-12`).filter(
      (month) => runsIn(stint, month) && this.inputs.prices.find(stint.tariff, month),
    );
    const { names } = usesOf(definition, [formula]);
    for (const channel of channelsRead(measures.filter(([name]) => names.has(name)))) {
      const emptyMonths = months.flatMap((month) => {
        const determinants = this.inputs.determinantsIn(month, stint);
        const gap = gapIn(determinants, channel) ?? gapIn(determinants.byLaterVersions?.[definition.from], channel);
        return gap?.hours === hoursIn(spanIn(stint, month)) ? { month, gap } : [];
      });
      if (emptyMonths.length < months.length) continue;
      for (const { month, gap } of emptyMonths) this.unknowns.noteGap(channel, month, gap);
    }
  }
}

/** A stint's month as one version's formulas see it. A name has the meaning that the month's own version gives it, if any. */
export class RatedMonth implements Scope {
  /** The version in force in the month. */
  readonly tariff: Tariff;
  /** The version whose formula is being worked out: the same, or a later one that looks back. */
  readonly formulaVersion: Tariff;
  readonly terms: MonthTerms;
  private year?: RatedMonth[];

  constructor(
    readonly rating: Rating,
    readonly stint: Contract,
    readonly month: Month,
    formulaVersion?: Tariff,
    /** The formula goes by the hours that are known, so one that is missing holds nothing. */
    private readonly onHoursKnown = false,
  ) {
    this.tariff = rating.inputs.prices.get(stint.tariff, month);
    this.formulaVersion = formulaVersion ?? this.tariff;
    this.terms = termsIn(stint, month);
    rating.use(this.tariff.reference);
    if (formulaVersion) rating.use(formulaVersion.reference);
  }

  /** Those of the month's own version. */
  get determinants(): ContractDeterminants {
    return this.rating.determinantsIn(this.month, this.stint);
  }

  /** Whether it has the stint's year-end lines. */
  get endsYear(): boolean {
    return endsYear(this.stint, this.month);
  }

  /** Whether it goes by last year's real values. In the year in which the stint's billing starts, parameters stand in. */
  get carriesOver(): boolean {
    return yearOf(this.month) > yearOf(firstBilledMonth(this.stint));
  }

  /** The stint's months of the calendar year up to and including this one, each as its own version sees it. */
  get ownYear(): RatedMonth[] {
    return this.rating.months(this.stint, january(this.month), this.month);
  }

  seenBy(formulaVersion: Tariff, onHoursKnown: boolean): RatedMonth {
    if (formulaVersion === this.formulaVersion && onHoursKnown === this.onHoursKnown) return this;
    return new RatedMonth(this.rating, this.stint, this.month, formulaVersion, onHoursKnown);
  }

  /** This month, seen by the version that gives the name its meaning here. */
  defining(name: string): RatedMonth {
    return this.formulaVersion !== this.tariff && this.tariff.defines(name)
      ? this.seenBy(this.tariff, this.onHoursKnown)
      : this;
  }

  readonly valueOf = memoized((name: string): Value => {
    const scope = this.defining(name);
    if (scope !== this) return scope.valueOf(name);
    const { rating, formulaVersion, month } = this;
    this.needs([name]);
    if (formulaVersion !== this.tariff && formulaVersion.defines(name)) rating.usedNewerNames = true;
    const [measure, carried] = [
      ownValue(formulaVersion.definition.measures, name),
      ownValue(formulaVersion.definition.lastYear, name),
    ];
    if (measure) return this.measured(name, measure);
    if (!carried) return formulaVersion.valueIn(this, this.terms, name);
    return this.carriesOver
      ? valueOfAmount(rating.lastYear(yearOf(month), formulaVersion, name, carried.of))
      : this.valueOf(carried.atFirst);
  });

  yearSoFar(): RatedMonth[] {
    return (this.year ??= this.ownYear.map((month) => month.seenBy(this.formulaVersion, this.onHoursKnown)));
  }

  rollingYear(): RatedMonth[] {
    return this.rating
      .months(this.stint, addMonths(this.month, -11), this.month)
      .map((month) => month.seenBy(this.formulaVersion, this.onHoursKnown));
  }

  /** A contract's whole past may never be imported, so it is taken on the hours known. */
  earlier(): RatedMonth[] {
    return this.rating
      .months(this.stint, '', addMonths(this.month, -1))
      .map((month) => month.seenBy(this.formulaVersion, true));
  }

  previous(): RatedMonth | undefined {
    const month = addMonths(this.month, -1);
    return this.rating.months(this.stint, month, month)[0]?.seenBy(this.formulaVersion, this.onHoursKnown);
  }

  days(): number {
    return daysOf(spanIn(this.stint, this.month));
  }

  ageInMonths(): number {
    return wholeMonthsBetween(lifetimeOf(this.stint).from, daysIn(this.stint, this.month).from);
  }

  otherContract(): Scope | undefined {
    const { rating, tariff, month } = this;
    const { from } = daysIn(this.stint, month);
    const other = rating.inputs.counterparts.flatMap(stintsOf).find((stint) => runsOn(stint, from));
    if (!other) return undefined;
    rating.use(other.reference);
    const terms = termsIn(other, month);
    const scope = tariff.scopeOfTerms(month, terms);
    const valueOf = (name: string): Value => {
      if (tariff.lacks(terms, name)) rating.unknowns.noteParameter(name, month, other.id);
      return scope.valueOf(name);
    };
    return { ...scope, valueOf };
  }

  /** Notes those of these names that are parameters which the contract lacks in the month. */
  needs(names: Iterable<string>): void {
    for (const name of names)
      if (this.formulaVersion.lacks(this.terms, name)) this.rating.unknowns.noteParameter(name, this.month);
  }

  /** The determinant for one of the formula's measures. Notes the inputs that it lacks. */
  private determinant(name: string, measure: Measure): Determinant {
    const { rating, formulaVersion: version, month } = this;
    const all =
      version === this.tariff ? this.determinants : this.determinants.byLaterVersions?.[version.definition.from];
    const withoutEstimates = rating.withoutEstimates ? ownValue(all?.withoutEstimates, name) : undefined;
    const found = withoutEstimates ?? ownValue(all?.measures, name);
    if (!all || !found) throw new CalculationFailed(`${name} has not been measured in ${month}`);
    if (version !== this.tariff) {
      rating.useDeterminants(all);
      rating.usedNewerNames = true;
    }
    const { channel, limit, allowsGaps } = traitsOf(measure);
    if (limit) this.needs(usesOf(version.definition, [limit]).names);
    const gap = channel && (allowsGaps ? all.missing[channel] : gapIn(all, channel));
    if (gap && !this.onHoursKnown) rating.unknowns.noteGap(channel, month, gap);
    // A month without readings refers to no event, and has no energy that needs a price.
    if (found.unpriced !== undefined && all.references.length > 0) rating.unknowns.noteUnpriced(found.unpriced);
    return found;
  }

  /** Whether a run of hours touches the month's end. One whose last hour is missing does not. */
  private endsInRun(name: string): boolean {
    const scope = this.seenBy(this.formulaVersion, true).defining(name);
    const measure = ownValue(scope.formulaVersion.definition.measures, name);
    if (!measure || !traitsOf(measure).spansMonths) return false;
    return scope.determinant(name, measure).edges?.[1] === true;
  }

  private measured(name: string, measure: Measure): Value {
    const { value, divisor, edges, hours = [] } = this.determinant(name, measure);
    // A run that goes on from the month before was counted there.
    const countedBefore = edges?.[0] && this.previous()?.endsInRun(name) ? 1 : 0;
    return {
      amount: new Decimal(countedBefore ? Number(value) - 1 : value).dividedBy(divisor),
      hours:
        'of' in measure
          ? hours.slice(countedBefore).map(([hour, watts]) => ({ hour, channel: measure.of, watts }))
          : [],
    };
  }
}
