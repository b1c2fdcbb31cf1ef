import { type Decimal, sum } from '#basics';
import type { Document } from '#invoicing/rules';

interface Billed {
  readonly tariff: string;
  readonly customer: string;
  readonly kwh: Decimal | string;
  /** Invoices less credit notes. */
  readonly count: number;
}

function billedOn({ stints, tariff, energy, customer, kind }: Document): Billed[] {
  const all = stints ?? [{ tariff, kwh: sum(energy.map(({ kwh }) => kwh)) }];
  return all.map((stint) => ({ tariff: stint.tariff, kwh: stint.kwh, customer, count: kind === 'invoice' ? 1 : -1 }));
}

/** Counts the customers and the energy of each tariff. */
export class TariffTally {
  private readonly totals = new Map<string, { kwh: Decimal; customers: Map<string, number> }>();
  /** A production contract's period can have two documents that state the same energy. Only one side's is counted. */
  private readonly isSelfBilled = new Map<string, boolean>();

  add(document: Document): void {
    const { contract, period, selfBilled, energy } = document;
    if (!energy[0]?.taxKind) {
      const key = `${period} ${contract}`;
      if (selfBilled !== (this.isSelfBilled.get(key) ?? selfBilled)) return;
      this.isSelfBilled.set(key, selfBilled);
    }
    for (const { tariff, customer, kwh, count } of billedOn(document)) {
      const before = this.totals.get(tariff);
      const customers = before?.customers ?? new Map<string, number>();
      customers.set(customer, (customers.get(customer) ?? 0) + count);
      this.totals.set(tariff, { kwh: sum([kwh, before?.kwh ?? '0']), customers });
    }
  }

  /** By tariff. */
  get rows(): { tariff: string; customers: number; kwh: string }[] {
    return [...this.totals]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([tariff, { kwh, customers }]) => ({
        tariff,
        customers: [...customers.values()].filter((count) => count > 0).length,
        kwh: kwh.toString(),
      }));
  }
}
