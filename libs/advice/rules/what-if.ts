import { z } from 'zod';
import { type Decimal, groupBy, memoized, money, present, sum, unique } from '#basics';
import {
  addMonths,
  earliest,
  firstDayOf,
  january,
  lastDayOf,
  latest,
  type Month,
  monthOf,
  monthsBetween,
} from '#calendar';
import { type Contract, NO_END, partOf, termsIn } from '#contracts/rules';
import {
  billPeriod,
  type Charge,
  chargesIn,
  type Hold,
  type RatedMonth,
  Rating,
  type RatingInputs,
  tariffNotices,
} from '#rating/rules';
import { holds, type PriceList, type Tariff } from '#tariffs/rules';
import type { History } from './history';

/** The parameters that a customer chooses. */
export const SUBSCRIPTIONS = ['subscribedKw', 'subscribedWinterKw'] as const;
export type Subscription = (typeof SUBSCRIPTIONS)[number];

export const sek = z.string().describe('SEK without VAT. Compensation to a producer has a minus.');

/** What a year comes to on one set of terms. */
export const costSchema = z.object({
  terms: z.partialRecord(z.enum(SUBSCRIPTIONS), z.string()),
  total: sek,
  lines: z.array(z.object({ code: z.string(), description: z.string(), amount: sek })),
});
export type Cost = z.infer<typeof costSchema>;
export type Subscribed = Cost['terms'];

/** Months of one calendar year. */
export interface Months {
  readonly from: Month;
  readonly through: Month;
}

export function owed({ line, amount }: Charge): Decimal {
  return line.compensation ? amount.neg() : amount;
}

/** A year of a contract, rated by the same rules as an invoice, on terms or hours that it did not have. */
export class WhatIf implements RatingInputs {
  readonly contract: Contract;
  readonly counterparts: RatingInputs['counterparts'];
  readonly ratedMonths: readonly RatedMonth[];
  private knownCharges?: Charge[];
  private knownTotal?: Decimal;

  /** The contract is taken to end with the months, so that the last of them has the year-end lines. */
  constructor(
    private readonly asked: Contract,
    readonly prices: PriceList,
    readonly history: History,
    readonly months: Months,
  ) {
    const versions = prices.versionsOf(asked.tariff);
    const [first] = versions;
    const contract = partOf(asked, {
      from: latest(asked.from, first && firstDayOf(first.definition.from)),
      through: earliest(lastDayOf(months.through), asked.through),
    });
    this.counterparts =
      history.contracts[first?.definition.direction === 'production' ? 'consumption' : 'production'] ?? [];
    // Where the year end settles the instalments, what they were billed on changes no total. Otherwise they go by last
    // year's hours, or by the contract's preliminary powers if there are none.
    const unsettled = versions.find(({ leavesUnsettled }) => leavesUnsettled);
    const december = addMonths(january(months.from), -1);
    const hasLastYear = unsettled && history.coverage(contract, december, unsettled.channel) > 0;
    const anyKw = unsettled ? undefined : '0';
    this.contract = {
      ...contract,
      billFrom: firstDayOf(hasLastYear ? december : months.from),
      billing: 'monthly',
      preliminaryKw: asked.preliminaryKw ?? anyKw,
      preliminaryWinterKw: asked.preliminaryWinterKw ?? anyKw,
    };
    const rating = new Rating(this);
    this.ratedMonths = monthsBetween(latest(months.from, monthOf(asked.from)), months.through).map((month) =>
      rating.scopeOf(month),
    );
  }

  readonly determinantsIn = memoized((month: Month) => this.history.determinantsOf(this.contract, this.prices, month));

  instalmentsIn(): undefined {
    return undefined;
  }

  /** The version of the last month. */
  get tariff(): Tariff {
    return present(this.ratedMonths.at(-1), 'a month').tariff;
  }

  /** The subscriptions that the tariff bills by. */
  get subscriptions(): Subscription[] {
    return SUBSCRIPTIONS.filter((name) => this.ratedMonths.some(({ tariff }) => tariff.parameters.includes(name)));
  }

  /** The subscriptions of the last month. */
  get subscribed(): Subscribed {
    const terms = termsIn(this.contract, this.months.through);
    return Object.fromEntries(this.subscriptions.map((name) => [name, terms[name]]));
  }

  private get charges(): Charge[] {
    return (this.knownCharges ??= this.ratedMonths.flatMap((scope) =>
      chargesIn(scope, scope.month === this.months.through),
    ));
  }

  /** The total is without VAT, with energy tax, and less compensation. */
  get total(): Decimal {
    return (this.knownTotal ??= sum(this.charges.map(owed)));
  }

  get lines(): Cost['lines'] {
    return [...groupBy(this.charges, ({ line }) => line.code)].map(([code, charges]) => ({
      code,
      description: unique(charges.map(({ line }) => line.description)).join('; '),
      amount: money(sum(charges.map(owed))),
    }));
  }

  /** Why the tariff would refuse a contract with these terms. */
  get refusal(): string | undefined {
    return this.ratedMonths.flatMap(
      (scope) => scope.tariff.definition.contracts?.requires?.filter(({ that }) => !holds(that, scope)) ?? [],
    )[0]?.otherwise;
  }

  /** What would have held an invoice, month by month. */
  get holds(): (Hold & { month: Month })[] {
    return this.ratedMonths.flatMap(({ month }) => {
      const { blocked } = billPeriod(this, month);
      return blocked ? { ...blocked, month } : [];
    });
  }

  /** The last notice of this kind that the tariff would have given. */
  notice(kind: string): string | undefined {
    return this.ratedMonths
      .filter(({ tariff }) => tariff.definition.notices?.[kind])
      .flatMap(({ month }) => tariffNotices(this, month, NO_END))
      .findLast((notice) => notice.kind === kind)?.text;
  }

  onHistory(history: History): WhatIf {
    return new WhatIf(this.asked, this.prices, history, this.months);
  }

  /** The same year with these of its tariff's own parameters throughout. */
  stating(stated: Readonly<Record<string, string>>): WhatIf {
    const restated = <T extends Pick<Contract, 'parameters'>>(terms: T): T => ({
      ...terms,
      parameters: { ...terms.parameters, ...stated },
    });
    const contract = { ...restated(this.asked), changes: this.asked.changes.map(restated) };
    return new WhatIf(contract, this.prices, this.history, this.months);
  }

  /** The same year with these subscriptions throughout. */
  subscribing(subscribed: Subscribed): WhatIf {
    const given = Object.fromEntries(
      SUBSCRIPTIONS.flatMap((name) => (subscribed[name] ? [[name, subscribed[name]]] : [])),
    );
    const changes = this.asked.changes.map((change) => ({ ...change, ...given }));
    return new WhatIf({ ...this.asked, ...given, changes }, this.prices, this.history, this.months);
  }
}
