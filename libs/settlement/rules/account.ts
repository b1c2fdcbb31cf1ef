import { memoized } from '#basics/collections';
import { Decimal, kilo } from '#basics/money';
import { addMonths, january, latest, type Month, monthOf, monthsBetween, yearOf } from '#calendar/normal-time';
import { type Contract, type MonthTerms, runsIn, termsIn } from '#contracts/rules/contract';
import type { Pin } from '#event-store/rules/event';
import { beyondLimit, CalculationFailed, isWithinLimit } from '#tariffs/rules/calculation-failed';
import type { Figure } from '#tariffs/rules/figures';
import { evaluate, plain, type Scope, type Value } from '#tariffs/rules/functions';
import { entry, isParameter, type Measure, type Parameter } from '#tariffs/rules/language';
import type { PriceList } from '#tariffs/rules/price-list';
import type { Tariff } from '#tariffs/rules/tariff';
import type { PinnedFigures } from './contract-figures';
import { borrowsNames, type FixedInstalments, fixedValue } from './instalments';
import { firstBilledMonth } from './periods';
import { Unknowns } from './unknowns';

/** All that a contract's amounts follow from: the present read models, a document's pins, or a what-if. */
export interface Facts {
  readonly contract: Contract;
  readonly prices: PriceList;
  readonly figuresIn: (month: Month) => PinnedFigures;
  /** Undefined until the year's first invoice fixes them. */
  instalmentsIn(year: number): FixedInstalments | undefined;
}

/** A contract's months as formulas see them. It notes each input that is used, for a document to pin, and each that lacks. */
export class Account {
  readonly contract: Contract;
  /** The figures of last year that were used before any invoice had fixed them, and what they were taken from. */
  readonly unfixed = new Map<number, { values: Record<string, string>; source: Account }>();
  /** Whether any month that was used has an estimated hour behind a power. */
  restsOnEstimates = false;
  /** Whether a formula has asked a month for a name that the month's own version lacks. */
  hasBorrowed = false;
  private readonly used = new Map<string, Pin>();

  constructor(
    readonly facts: Facts,
    /** Takes every estimated hour's power to be 0. */
    readonly withoutEstimates = false,
    readonly unknowns = new Unknowns(),
  ) {
    this.contract = facts.contract;
  }

  get pins(): Pin[] {
    return [...this.used.values()];
  }

  use(pin: Pin): void {
    this.used.set(pin.hash, pin);
  }

  useFigures(figures: PinnedFigures): PinnedFigures {
    for (const pin of figures.pins) this.use(pin);
    this.restsOnEstimates ||= figures.withoutEstimates !== undefined;
    return figures;
  }

  readonly figuresIn = memoized((month: Month) => this.useFigures(this.facts.figuresIn(month)));

  /** A month as its own version's formulas see it. */
  readonly scopeOf = memoized((month: Month) => new MonthScope(this, month));

  /** The contract's months from `first` through `last`. */
  months(first: Month, last: Month): MonthScope[] {
    return monthsBetween(latest(first, monthOf(this.contract.from)), last).map(this.scopeOf);
  }

  /** The contract's months of a calendar year, up to and with this one. */
  yearThrough(month: Month): MonthScope[] {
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
    const carried = { contract: this.contract, prices: this.facts.prices, version, name, year };
    this.hasBorrowed ||= borrowsNames(carried);
    const fixed = this.facts.instalmentsIn(year);
    const value = fixedValue(fixed, carried);
    if (fixed && value !== undefined) {
      this.use(fixed.pin);
      return new Decimal(value);
    }
    const unfixed = this.unfixed.get(year) ?? { values: {}, source: new Account(this.facts, false, this.unknowns) };
    this.unfixed.set(year, unfixed);
    const found = entry(unfixed.values, name) ?? unfixed.source.yearBefore(year, version, formula).toString();
    return new Decimal((unfixed.values[name] = found));
  }
}

/** A month as one version's formulas see it. A name has the meaning that the month's own version gives it, if any. */
export class MonthScope implements Scope {
  /** The version in force in the month. */
  readonly tariff: Tariff;
  /** The version whose formula is being worked out: the same, or a later one that looks back. */
  readonly viewer: Tariff;
  readonly terms: MonthTerms;
  private year?: MonthScope[];

  constructor(
    readonly account: Account,
    readonly month: Month,
    viewer?: Tariff,
    /** The formula goes by the hours that are known, so one that is missing holds nothing. */
    private readonly onHoursKnown = false,
  ) {
    this.tariff = account.facts.prices.get(account.contract.tariff, month);
    this.viewer = viewer ?? this.tariff;
    this.terms = termsIn(account.contract, month);
    account.use(this.tariff.pin);
    if (viewer) account.use(viewer.pin);
  }

  /** Those of the month's own version. */
  get figures(): PinnedFigures {
    return this.account.figuresIn(this.month);
  }

  seenBy(viewer: Tariff, onHoursKnown: boolean): MonthScope {
    if (viewer === this.viewer && onHoursKnown === this.onHoursKnown) return this;
    return new MonthScope(this.account, this.month, viewer, onHoursKnown);
  }

  /** This month, seen by the version that gives the name its meaning here. */
  defining(name: string): MonthScope {
    return this.viewer !== this.tariff && this.tariff.defines(name)
      ? this.seenBy(this.tariff, this.onHoursKnown)
      : this;
  }

  readonly valueOf = memoized((name: string): Value => {
    const scope = this.defining(name);
    if (scope !== this) return scope.valueOf(name);
    const { account, viewer, month } = this;
    if (isParameter(name)) this.needs([name]);
    else if (viewer !== this.tariff && viewer.defines(name)) account.hasBorrowed = true;
    const [measure, carried] = [entry(viewer.definition.measures, name), entry(viewer.definition.lastYear, name)];
    if (measure) return this.measured(name, measure);
    if (!carried) return viewer.valueIn(this, this.terms, name);
    return account.carriesOverTo(month)
      ? plain(account.lastYear(yearOf(month), viewer, name, carried.of))
      : this.valueOf(carried.atFirst);
  });

  yearSoFar(): MonthScope[] {
    return (this.year ??= this.account
      .yearThrough(this.month)
      .map((month) => month.seenBy(this.viewer, this.onHoursKnown)));
  }

  /** A contract's whole past may never be imported, so it is taken on the hours known. */
  earlier(): MonthScope[] {
    return this.account.months('', addMonths(this.month, -1)).map((month) => month.seenBy(this.viewer, true));
  }

  previous(): MonthScope | undefined {
    const month = addMonths(this.month, -1);
    if (!runsIn(this.account.contract, month)) return undefined;
    return this.account.scopeOf(month).seenBy(this.viewer, this.onHoursKnown);
  }

  /** Notes those of these parameters that the contract lacks in the month. */
  needs(parameters: readonly Parameter[]): void {
    for (const name of parameters)
      if (this.terms[name] === undefined) this.account.unknowns.noteParameter(name, this.month);
  }

  /** The figure of one of the viewer's measures. Notes what it lacks. */
  private figure(name: string, measure: Measure): Figure {
    const { account, viewer, month } = this;
    const figures = viewer === this.tariff ? this.figures : this.figures.borrowed?.[viewer.definition.from];
    const figure =
      (account.withoutEstimates ? entry(figures?.withoutEstimates, name) : undefined) ?? entry(figures?.measures, name);
    if (!figures || !figure) throw new CalculationFailed(`${name} has not been measured in ${month}`);
    if (viewer !== this.tariff) {
      account.useFigures(figures);
      account.hasBorrowed = true;
    }
    if ('above' in measure) this.needs(viewer.parametersIn(measure.above));
    const gap =
      figures.missing[measure.of] ?? (measure.take === 'hours' ? undefined : figures.missingUnbilled?.[measure.of]);
    if (gap && !this.onHoursKnown) account.unknowns.noteGap(measure.of, month, gap);
    // A month without readings has no pins, and no energy that needs a price.
    if (figure.unpriced !== undefined && figures.pins.length > 0) account.unknowns.noteUnpriced(figure.unpriced);
    return figure;
  }

  /** Whether a run of hours touches the month's end. One whose last hour is missing does not. */
  private endsInRun(name: string): boolean {
    const scope = this.seenBy(this.viewer, true).defining(name);
    const measure = entry(scope.viewer.definition.measures, name);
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
