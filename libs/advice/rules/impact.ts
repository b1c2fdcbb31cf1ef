/** Revenue before and after a change of prices. It is without VAT and energy tax, and less compensation. */
import { z } from 'zod';
import { money, ZERO } from '#basics';
import { ENERGY_TAX_CODE } from '#tariffs/rules';
import { sek, type WhatIf } from './what-if';

export const revenueChangeSchema = z.object({
  before: sek,
  after: sek,
  difference: sek,
  percent: z.string().nullable().describe('Of the size of `before`, to one decimal. Null if that is 0.'),
});
export type RevenueChange = z.infer<typeof revenueChangeSchema>;

class Sums {
  before = ZERO;
  after = ZERO;

  get change(): RevenueChange {
    const { before, after } = this;
    const difference = after.minus(before);
    const percent = before.isZero() ? null : difference.times(100).div(before.abs()).toDecimalPlaces(1).toFixed(1);
    return { before: money(before), after: money(after), difference: money(difference), percent };
  }
}

function entryIn<T>(map: Map<string, T>, key: string, first: T): T {
  if (!map.has(key)) map.set(key, first);
  return map.get(key) ?? first;
}

/** Keeps running sums, so that a contract's hours and lines can be dropped once it has been added. */
export class Revenue {
  readonly all = new Sums();
  readonly byTariff = new Map<string, { sums: Sums; contracts: number; lines: Map<string, Sums> }>();
  readonly byCustomer = new Map<string, { sums: Sums; contracts: string[] }>();

  add(billed: Readonly<Record<'before' | 'after', WhatIf>>): void {
    const { contract } = billed.before;
    const tariff = entryIn(this.byTariff, contract.tariff, {
      sums: new Sums(),
      contracts: 0,
      lines: new Map<string, Sums>(),
    });
    const customer = entryIn(this.byCustomer, contract.customer, { sums: new Sums(), contracts: [] });
    tariff.contracts++;
    customer.contracts.push(contract.id);
    for (const side of ['before', 'after'] as const) {
      for (const { code, amount } of billed[side].lines.filter((line) => line.code !== ENERGY_TAX_CODE)) {
        for (const sums of [this.all, tariff.sums, customer.sums, entryIn(tariff.lines, code, new Sums())])
          sums[side] = sums[side].plus(amount);
      }
    }
  }
}
