import { groupBy, indexBy } from '#basics/collections';
import { Decimal } from '#basics/money';
import { NotFound, quoted } from '#basics/refusal';
import { type Month, yearOf } from '#calendar/normal-time';
import { type LoggedEvent, type Pin, pinOf } from '#event-store/rules/event';
import { EnergyTaxSet, type Origin, TariffPublished, type TaxRate } from './events';
import { Tariff } from './tariff';

export const TAX_KINDS = ['standard', 'northern', 'exempt'] as const;
export type TaxKind = (typeof TAX_KINDS)[number];

export interface PublishedRate extends TaxRate {
  readonly pin: Pin;
  readonly origin: Origin;
  /** In SEK. */
  readonly perKwh: Readonly<Record<Exclude<TaxKind, 'exempt'>, Decimal>>;
}

function taxPerKwh({ standard, northernDeduction }: TaxRate): PublishedRate['perKwh'] {
  const less = (ore: string): Decimal => Decimal.max(0, new Decimal(standard).minus(ore)).times('0.01');
  return { standard: less('0'), northern: less(northernDeduction) };
}

/** Of those with one first month, the last published holds. */
function inOrder<T>(published: readonly T[], fromOf: (item: T) => Month): T[] {
  return [...indexBy(published, fromOf).values()].sort((a, b) => fromOf(a).localeCompare(fromOf(b)));
}

/** Every tariff's versions, and the energy tax table, as some events of the prices stream give them. */
export class PriceList {
  readonly taxRates: readonly PublishedRate[];
  private readonly versions = new Map<string, Tariff[]>();

  constructor(readonly events: readonly LoggedEvent[]) {
    const rates = EnergyTaxSet.among(events).map(({ event, data }) => ({
      ...data.rate,
      origin: data.origin,
      pin: pinOf(event),
      perKwh: taxPerKwh(data.rate),
    }));
    this.taxRates = inOrder(rates, ({ from }) => from);
    for (const [id, published] of groupBy(TariffPublished.among(events), ({ data }) => data.tariff.id)) {
      const holding = inOrder(published, ({ data }) => data.tariff.from);
      this.versions.set(
        id,
        holding.map(({ event, data }) => new Tariff(data.tariff, pinOf(event))),
      );
    }
  }

  get tariffIds(): string[] {
    return [...this.versions.keys()].sort();
  }

  /** Earliest first. None if the tariff is unknown. */
  versionsOf(id: string): readonly Tariff[] {
    return this.versions.get(id) ?? [];
  }

  /** The version in force in a month. */
  find(id: string, month: Month): Tariff | undefined {
    return this.versionsOf(id).findLast(({ definition }) => definition.from <= month);
  }

  get(id: string, month: Month): Tariff {
    const tariff = this.find(id, month);
    if (tariff) return tariff;
    const [first] = this.versionsOf(id);
    throw new NotFound(
      first ? `${id} starts in ${first.definition.from}, after ${month}` : `there is no tariff ${quoted(id)}`,
    );
  }

  /** A rate ends with its calendar year, so that a forgotten year holds invoices and does not misprice them. */
  taxIn(month: Month): PublishedRate | undefined {
    return this.taxRates.findLast(({ from }) => from <= month && yearOf(from) === yearOf(month));
  }
}
