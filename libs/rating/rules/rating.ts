import { Decimal, kilo, memoized } from '#basics';
import { addMonths, hoursIn, january, latest, type Month, monthOf, monthsBetween, yearOf } from '#calendar';
import { type Contract, firstBilledMonth, type MonthTerms, runsIn, spanIn, termsIn } from '#contracts/rules';
import type { EventReference } from '#event-store/rules';
import {
  beyondLimit,
  CalculationFailed,
  evaluate,
  isParameter,
  isWithinLimit,
  type Measure,
  ownValue,
  type Parameter,
  type PriceList,
  type Scope,
  type Tariff,
  type Value,
  valueOfAmount,
} from '#tariffs/rules';
import type { PinnedDeterminants } from './determinants/contract-determinants';
import { type Determinant, type Gap, gapIn } from './determinants/determinants';
import { borrowsNames, type FixedInstalments, fixedValue } from './instalments';
import { Unknowns } from './unknowns';

/** All that a contract's amounts follow from: the present read models, a document's pins, or a what-if. */
export interface RatingInputs {
  readonly contract: Contract;
  readonly prices: PriceList;
  readonly determinantsIn: (month: Month) => PinnedDeterminants;
  /** Undefined until the year's first invoice fixes them. */
  instalmentsIn(year: number): FixedInstalments | undefined;
}

/** A contract's months as formulas see them. It notes each input that is used, for a document to pin, and each that lacks. */
export class Rating {
  readonly contract: Contract;
  /** The figures of last year that were used before any invoice had fixed them, and what they were taken from. */
  readonly unfixed = new Map<number, { values: Record<string, string>; source: Rating }>();
  /** Whether any month that was used has an estimated hour behind a power. */
  restsOnEstimates = false;
  /** Whether a formula has asked a month for a name that the month's own version lacks. */
  hasBorrowed = false;
  private readonly used = new Map<string, EventReference>();

  constructor(
    readonly inputs: RatingInputs,
    /** Takes every estimated hour's power to be 0. */
    readonly withoutEstimates = false,
    readonly unknowns = new Unknowns(),
  ) {
    this.contract = inputs.contract;
  }

  get pins(): EventReference[] {
    return [...this.used.values()];
  }

  use(pin: EventReference): void {
    this.used.set(pin.hash, pin);
  }

  useDeterminants(figures: PinnedDeterminants): PinnedDeterminants {
    for (const pin of figures.pins) this.use(pin);
    this.restsOnEstimates ||= figures.withoutEstimates !== undefined;
    return figures;
  }

  readonly determinantsIn = memoized((month: Month) => this.useDeterminants(this.inputs.determinantsIn(month)));

  /** A month as its own version's formulas see it. */
  readonly scopeOf = memoized((month: Month) => new RatedMonth(this, month));

  /** The contract's months from `first` through `last`. */
  months(first: Month, last: Month): RatedMonth[] {
    return monthsBetween(latest(first, monthOf(this.contract.from)), last).map(this.scopeOf);
  }

  /** The contract's months of a calendar year, up to and with this one. */
  yearThrough(month: Month): RatedMonth[] {
    return this.months(january(month), month);
  }

  /** Whether the month has last year's own figures. In the year in which billing starts, parameters stand in for them. */
  carriesOverTo(month: Month): boolean {
    return yearOf(month) > yearOf(firstBilledMonth(this.contract));
  }

  /** What a version's formula gives for the year before this one, on the hours known. */
  yearBefore(year: number, version: Tariff, formula: string): Decimal {
    const { amount } = evaluate(formula, this.scopeOf(`${year - 1}-12`).seenBy(version, true));
    if (!isWithinLimit(amount)) throw beyondLimit(`${formula} of ${version.definition.id} in ${year - 1}`, amount);
    return amount;
  }

  /** A version's figure of last year: as it was fixed, or else as it would be fixed now. */
  lastYear(year: number, version: Tariff, name: string, formula: string): Decimal {
    const carried = { contract: this.contract, prices: this.inputs.prices, version, name, year };
    this.hasBorrowed ||= borrowsNames(carried);
    const fixed = this.inputs.instalmentsIn(year);
    const value = fixedValue(fixed, carried);
    if (fixed && value !== undefined) {
      this.use(fixed.pin);
      return new Decimal(value);
    }
    const unfixed = this.unfixed.get(year) ?? { values: {}, source: new Rating(this.inputs, false, this.unknowns) };
    this.unfixed.set(year, unfixed);
    if (!Object.hasOwn(unfixed.values, name)) this.needsAnyHour(year - 1, version, formula);
    const found = ownValue(unfixed.values, name) ?? unfixed.source.yearBefore(year, version, formula).toString();
    return new Decimal((unfixed.values[name] = found));
  }

  /** A formula over last year goes by the hours known, but a channel of which no hour is known is not a year of zeros. */
  private needsAnyHour(year: number, version: Tariff, formula: string): void {
    const months = monthsBetween(latest(`${year}-01`, monthOf(this.contract.from)), `${year}-12`);
    for (const channel of version.channelsIn(formula)) {
      const gaps = new Map<Month, Gap>();
      const isUnmetered = months.every((month) => {
        const determinants = this.inputs.determinantsIn(month);
        const gap = gapIn(determinants, channel) ?? gapIn(determinants.borrowed?.[version.definition.from], channel);
        return gap?.hours === hoursIn(spanIn(this.contract, month)) && gaps.set(month, gap);
      });
      if (isUnmetered) for (const [month, gap] of gaps) this.unknowns.noteGap(channel, month, gap);
    }
  }
}

/** A month as one version's formulas see it. A name has the meaning that the month's own version gives it, if any. */
export class RatedMonth implements Scope {
  /** The version in force in the month. */
  readonly tariff: Tariff;
  /** The version whose formula is being worked out: the same, or a later one that looks back. */
  readonly viewer: Tariff;
  readonly terms: MonthTerms;
  private year?: RatedMonth[];

  constructor(
    readonly rating: Rating,
    readonly month: Month,
    viewer?: Tariff,
    /** The formula goes by the hours that are known, so one that is missing holds nothing. */
    private readonly onHoursKnown = false,
  ) {
    this.tariff = rating.inputs.prices.get(rating.contract.tariff, month);
    this.viewer = viewer ?? this.tariff;
    this.terms = termsIn(rating.contract, month);
    rating.use(this.tariff.pin);
    if (viewer) rating.use(viewer.pin);
  }

  /** Those of the month's own version. */
  get determinants(): PinnedDeterminants {
    return this.rating.determinantsIn(this.month);
  }

  seenBy(viewer: Tariff, onHoursKnown: boolean): RatedMonth {
    if (viewer === this.viewer && onHoursKnown === this.onHoursKnown) return this;
    return new RatedMonth(this.rating, this.month, viewer, onHoursKnown);
  }

  /** This month, seen by the version that gives the name its meaning here. */
  defining(name: string): RatedMonth {
    return this.viewer !== this.tariff && this.tariff.defines(name)
      ? this.seenBy(this.tariff, this.onHoursKnown)
      : this;
  }

  readonly valueOf = memoized((name: string): Value => {
    const scope = this.defining(name);
    if (scope !== this) return scope.valueOf(name);
    const { rating, viewer, month } = this;
    if (isParameter(name)) this.needs([name]);
    else if (viewer !== this.tariff && viewer.defines(name)) rating.hasBorrowed = true;
    const [measure, carried] = [ownValue(viewer.definition.measures, name), ownValue(viewer.definition.lastYear, name)];
    if (measure) return this.measured(name, measure);
    if (!carried) return viewer.valueIn(this, this.terms, name);
    return rating.carriesOverTo(month)
      ? valueOfAmount(rating.lastYear(yearOf(month), viewer, name, carried.of))
      : this.valueOf(carried.atFirst);
  });

  yearSoFar(): RatedMonth[] {
    return (this.year ??= this.rating
      .yearThrough(this.month)
      .map((month) => month.seenBy(this.viewer, this.onHoursKnown)));
  }

  /** A contract's whole past may never be imported, so it is taken on the hours known. */
  earlier(): RatedMonth[] {
    return this.rating.months('', addMonths(this.month, -1)).map((month) => month.seenBy(this.viewer, true));
  }

  previous(): RatedMonth | undefined {
    const month = addMonths(this.month, -1);
    if (!runsIn(this.rating.contract, month)) return undefined;
    return this.rating.scopeOf(month).seenBy(this.viewer, this.onHoursKnown);
  }

  /** Notes those of these parameters that the contract lacks in the month. */
  needs(parameters: readonly Parameter[]): void {
    for (const name of parameters)
      if (this.terms[name] === undefined) this.rating.unknowns.noteParameter(name, this.month);
  }

  /** The figure of one of the viewer's measures. Notes what it lacks. */
  private figure(name: string, measure: Measure): Determinant {
    const { rating, viewer, month } = this;
    const figures = viewer === this.tariff ? this.determinants : this.determinants.borrowed?.[viewer.definition.from];
    const figure =
      (rating.withoutEstimates ? ownValue(figures?.withoutEstimates, name) : undefined) ??
      ownValue(figures?.measures, name);
    if (!figures || !figure) throw new CalculationFailed(`${name} has not been measured in ${month}`);
    if (viewer !== this.tariff) {
      rating.useDeterminants(figures);
      rating.hasBorrowed = true;
    }
    if ('above' in measure) this.needs(viewer.parametersIn(measure.above));
    const gap =
      figures.missing[measure.of] ?? (measure.take === 'hours' ? undefined : figures.missingUnbilled?.[measure.of]);
    if (gap && !this.onHoursKnown) rating.unknowns.noteGap(measure.of, month, gap);
    // A month without readings has no pins, and no energy that needs a price.
    if (figure.unpriced !== undefined && figures.pins.length > 0) rating.unknowns.noteUnpriced(figure.unpriced);
    return figure;
  }

  /** Whether a run of hours touches the month's end. One whose last hour is missing does not. */
  private endsInRun(name: string): boolean {
    const scope = this.seenBy(this.viewer, true).defining(name);
    const measure = ownValue(scope.viewer.definition.measures, name);
    return measure?.take === 'runs' && scope.figure(name, measure).edges?.[1] === true;
  }

  private measured(name: string, measure: Measure): Value {
    const figure = this.figure(name, measure);
    // A run that goes on from the month before was counted there.
    const goesOn = figure.edges?.[0] && this.previous()?.endsInRun(name) ? 1 : 0;
    return {
      amount:
        figure.over === 1000
          ? kilo(Number(figure.value))
          : new Decimal(figure.value).dividedBy(figure.over).minus(goesOn),
      hours: figure.hours?.slice(goesOn).map(([hour, watts]) => ({ hour, channel: measure.of, watts })) ?? [],
    };
  }
}
