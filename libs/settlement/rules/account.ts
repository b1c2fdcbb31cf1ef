import { memoized } from '#basics/collections';
import { Decimal, kilo, ZERO } from '#basics/money';
import { addMonths, january, latest, type Month, monthOf, monthsBetween, yearOf } from '#calendar/normal-time';
import { type Contract, type MonthTerms, runsIn, termsIn } from '#contracts/rules/contract';
import type { Pin } from '#event-store/rules/event';
import type { Figure } from '#tariffs/rules/figures';
import { evaluate, plain, type Scope, type Value } from '#tariffs/rules/functions';
import { entry, type Measure } from '#tariffs/rules/language';
import type { PriceList } from '#tariffs/rules/price-list';
import type { Tariff } from '#tariffs/rules/tariff';
import type { PinnedFigures } from './contract-figures';
import { firstBilledMonth } from './periods';

/** The figures of the year before that a year's instalments are billed on, by name. */
export type Instalments = Readonly<Record<string, string>>;

/** All that a contract's amounts follow from: the present read models, a document's pins, or a what-if. */
export interface Facts {
  readonly contract: Contract;
  readonly prices: PriceList;
  readonly figuresIn: (month: Month) => PinnedFigures;
  /** Undefined until the year's first invoice fixes them. */
  instalmentsIn(year: number): { readonly values: Instalments; readonly pin: Pin } | undefined;
}

/** A contract's months as formulas see them. It notes each input that is used, for a document to pin. */
export class Account {
  readonly contract: Contract;
  /** The figures of last year that were used before any invoice had fixed them, and what they were taken from. */
  readonly unfixed = new Map<number, { values: Record<string, string>; source: Account }>();
  /** Whether any month that was used has an estimated hour behind a power. */
  restsOnEstimates = false;
  private readonly used = new Map<string, Pin>();

  constructor(
    readonly facts: Facts,
    /** Takes every estimated hour's power to be 0. */
    private readonly withoutEstimates = false,
  ) {
    this.contract = facts.contract;
  }

  get pins(): Pin[] {
    return [...this.used.values()];
  }

  use(pin: Pin): void {
    this.used.set(pin.hash, pin);
  }

  readonly scopeOf = memoized((month: Month) => new MonthScope(this, month));

  /** The contract's months from `first` through `last`. */
  months(first: Month, last: Month): MonthScope[] {
    return monthsBetween(latest(first, monthOf(this.contract.from)), last).map(this.scopeOf);
  }

  figure(month: MonthScope, name: string): Figure | undefined {
    const { measures, withoutEstimates } = month.figures;
    return (this.withoutEstimates ? entry(withoutEstimates, name) : undefined) ?? entry(measures, name);
  }

  lastYear(
    { month, terms }: MonthScope,
    name: string,
    { of, atFirst }: { of: string; atFirst: keyof MonthTerms },
  ): Decimal {
    const year = yearOf(month);
    if (year <= yearOf(firstBilledMonth(this.contract))) return new Decimal(String(terms[atFirst] ?? 0));
    const fixed = this.facts.instalmentsIn(year);
    const value = entry(fixed?.values, name);
    if (fixed && value !== undefined) {
      this.use(fixed.pin);
      return new Decimal(value);
    }
    const unfixed = this.unfixed.get(year) ?? { values: {}, source: new Account(this.facts) };
    this.unfixed.set(year, unfixed);
    const found =
      entry(unfixed.values, name) ?? evaluate(of, unfixed.source.scopeOf(`${year - 1}-12`)).amount.toString();
    return new Decimal((unfixed.values[name] = found));
  }
}

export class MonthScope implements Scope {
  readonly tariff: Tariff;
  readonly terms: MonthTerms;
  private pinnedFigures?: PinnedFigures;
  private year?: MonthScope[];

  constructor(
    readonly account: Account,
    readonly month: Month,
  ) {
    this.tariff = account.facts.prices.get(account.contract.tariff, month);
    this.terms = termsIn(account.contract, month);
    account.use(this.tariff.pin);
  }

  get figures(): PinnedFigures {
    if (this.pinnedFigures) return this.pinnedFigures;
    const figures = this.account.facts.figuresIn(this.month);
    for (const pin of figures.pins) this.account.use(pin);
    this.account.restsOnEstimates ||= figures.withoutEstimates !== undefined;
    return (this.pinnedFigures = figures);
  }

  readonly valueOf = memoized((name: string): Value => {
    const { measures, lastYear } = this.tariff.definition;
    const [measure, carried] = [entry(measures, name), entry(lastYear, name)];
    if (measure) return this.measured(name, measure);
    return carried ? plain(this.account.lastYear(this, name, carried)) : this.tariff.valueIn(this, this.terms, name);
  });

  yearSoFar(): MonthScope[] {
    return (this.year ??= this.account.months(january(this.month), this.month));
  }

  earlier(): MonthScope[] {
    return this.account.months('', addMonths(this.month, -1));
  }

  previous(): MonthScope | undefined {
    const month = addMonths(this.month, -1);
    return runsIn(this.account.contract, month) ? this.account.scopeOf(month) : undefined;
  }

  private measured(name: string, { of: channel }: Measure): Value {
    const figure = this.account.figure(this, name);
    if (!figure) return plain(ZERO);
    // A run that goes on from the month before was counted there.
    const before = figure.edges?.[0] ? this.previous() : undefined;
    const goesOn = before && this.account.figure(before, name)?.edges?.[1] ? 1 : 0;
    return {
      amount:
        figure.over === 1000
          ? kilo(Number(figure.value))
          : new Decimal(figure.value).dividedBy(figure.over).minus(goesOn),
      hours: figure.hours?.slice(goesOn).map(([hour, watts]) => ({ hour, channel, watts })) ?? [],
    };
  }
}
