/** Revenue before and after a change of prices. It is without VAT and energy tax, and less compensation. */
import { type Decimal, type Money, money, ZERO } from '#basics';
import { ENERGY_TAX_CODE } from '#tariffs/rules';
import type { WhatIf } from './what-if';

export interface Change {
  readonly before: Money;
  readonly after: Money;
  readonly difference: Money;
  /** Of the size of `before`, to one decimal. Null if that is 0. */
  readonly percent: string | null;
}

export interface TariffChange extends Change {
  readonly tariff: string;
  readonly contracts: number;
  readonly lines: readonly (Change & { readonly code: string })[];
}

export interface CustomerChange extends Change {
  readonly customer: string;
  readonly contracts: readonly string[];
}

class Sums {
  before = ZERO;
  after = ZERO;

  get difference(): Decimal {
    return this.after.minus(this.before);
  }

  get change(): Change {
    const { before, after, difference } = this;
    const percent = before.isZero()
      ? null
      : difference.times(100).dividedBy(before.abs()).toDecimalPlaces(1).toFixed(1);
    return { before: money(before), after: money(after), difference: money(difference), percent };
  }
}

function entryIn<T>(map: Map<string, T>, key: string, create: () => T): T {
  const entry = map.get(key) ?? create();
  map.set(key, entry);
  return entry;
}

export class Revenue {
  private readonly all = new Sums();
  private readonly byTariff = new Map<string, { sums: Sums; contracts: number; lines: Map<string, Sums> }>();
  private readonly byCustomer = new Map<string, { sums: Sums; contracts: string[] }>();

  add(billed: Readonly<Record<'before' | 'after', WhatIf>>): void {
    const { contract } = billed.before;
    const tariff = entryIn(this.byTariff, contract.tariff, () => ({
      sums: new Sums(),
      contracts: 0,
      lines: new Map<string, Sums>(),
    }));
    const customer = entryIn(this.byCustomer, contract.customer, () => ({ sums: new Sums(), contracts: [] }));
    tariff.contracts++;
    customer.contracts.push(contract.id);
    for (const side of ['before', 'after'] as const) {
      for (const { code, amount } of billed[side].lines.filter((line) => line.code !== ENERGY_TAX_CODE)) {
        for (const sums of [this.all, tariff.sums, customer.sums, entryIn(tariff.lines, code, () => new Sums())])
          sums[side] = sums[side].plus(amount);
      }
    }
  }

  get total(): Change {
    return this.all.change;
  }

  get tariffs(): TariffChange[] {
    return [...this.byTariff].map(([tariff, { sums, contracts, lines }]) => ({
      tariff,
      contracts,
      ...sums.change,
      lines: [...lines].map(([code, { change }]) => ({ code, ...change })),
    }));
  }

  get customers(): CustomerChange[] {
    return [...this.byCustomer].map(([customer, { sums, contracts }]) => ({ customer, contracts, ...sums.change }));
  }
}
