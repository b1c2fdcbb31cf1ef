import { Decimal, groupBy, indexBy, NotFound, quoted, unique } from '#basics';
import { type Month, yearOf } from '#calendar';
import { chain, emptyStream, type EventReference, type LoggedEvent, referenceTo } from '#event-store/rules';
import { type BaseAmount, BaseAmountSet, EnergyTaxSet, PRICES_STREAM, TariffPublished, type TaxRate } from './events';
import type { Direction, TariffDefinition } from './language';
import { type Measures, quarterChannelsOf } from './measures';
import { Tariff } from './tariff';

export const TAX_KINDS = ['standard', 'northern', 'exempt'] as const;
export type TaxKind = (typeof TAX_KINDS)[number];

export interface PublishedRate extends TaxRate {
  readonly reference: EventReference;
  /** In SEK. */
  readonly perKwh: Readonly<Record<Exclude<TaxKind, 'exempt'>, Decimal>>;
}

/** The amounts that come with the program. Those of 2026 and 2027 are from secondary sources. */
const BASE_AMOUNTS = { 2023: '52500', 2024: '57300', 2025: '58800', 2026: '59200', 2027: '59600' };

/** What one version of a tariff takes from a month's hours. */
export interface Measuring {
  readonly tariff: Tariff;
  readonly measures: Measures;
}

function taxPerKwh({ standard, northernDeduction }: TaxRate): PublishedRate['perKwh'] {
  const less = (ore: string): Decimal => Decimal.max(0, new Decimal(standard).minus(ore)).times('0.01');
  return { standard: less('0'), northern: less(northernDeduction) };
}

/** Sorts by first month. Of several with the same first month, only the last published counts. */
function inOrder<T>(published: readonly T[], fromOf: (item: T) => Month): T[] {
  return [...indexBy(published, fromOf).values()].sort((a, b) => fromOf(a).localeCompare(fromOf(b)));
}

/** Every tariff's versions, and the energy tax table, as some events of the prices stream give them. */
export class PriceList {
  readonly taxRates: readonly PublishedRate[];
  /** By year. Only one that the operator has set has a reference. */
  readonly baseAmounts: ReadonlyMap<number, BaseAmount & { readonly reference?: EventReference }>;
  private readonly versions = new Map<string, Tariff[]>();

  private hasQuarters?: boolean;

  constructor(readonly events: readonly LoggedEvent[]) {
    const rates = EnergyTaxSet.among(events).map(({ event, data }) => ({
      ...data.rate,
      reference: referenceTo(event),
      perKwh: taxPerKwh(data.rate),
    }));
    this.taxRates = inOrder(rates, ({ from }) => from);
    const shipped = Object.entries(BASE_AMOUNTS).map(([year, amount]) => ({ year: Number(year), amount }));
    const set = BaseAmountSet.among(events).map(({ event, data }) => ({ ...data, reference: referenceTo(event) }));
    this.baseAmounts = indexBy([...shipped, ...set], ({ year }) => year);
    for (const [id, published] of groupBy(TariffPublished.among(events), ({ data }) => data.tariff.id)) {
      const holding = inOrder(published, ({ data }) => data.tariff.from);
      const definitions = holding.map(({ data }) => data.tariff);
      this.versions.set(
        id,
        holding.map(
          ({ event, data }, at) => new Tariff(data.tariff, referenceTo(event), definitions.slice(0, at), data.origin),
        ),
      );
    }
  }

  /** A list of these versions, beside the events given. */
  static unstored(versions: readonly TariffDefinition[], events: readonly LoggedEvent[] = []): PriceList {
    const drafts = versions.map((tariff) => TariffPublished.draft({ origin: 'operator', tariff }));
    return new PriceList([...events, ...chain(emptyStream(PRICES_STREAM), drafts, { actor: '', recordedAt: '' })]);
  }

  get tariffIds(): string[] {
    return [...this.versions.keys()].sort();
  }

  /** The names of the parameters that any version declares. */
  get declaredParameters(): string[] {
    return unique(
      [...this.versions.values()].flat().flatMap(({ definition }) => Object.keys(definition.parameters ?? {})),
    );
  }

  /** Earliest first. None if the tariff is unknown. */
  versionsOf(id: string): readonly Tariff[] {
    return this.versions.get(id) ?? [];
  }

  /** The version in force in a month. */
  find(id: string, month: Month): Tariff | undefined {
    return this.versionsOf(id).findLast(({ definition }) => definition.from <= month);
  }

  /** The version in force in a month, or the first if the tariff had not begun by then. */
  nearest(id: string, month: Month): Tariff | undefined {
    return this.find(id, month) ?? this.versionsOf(id)[0];
  }

  /** Undefined if the tariff is unknown. */
  directionOf(id: string): Direction | undefined {
    return this.versionsOf(id)[0]?.definition.direction;
  }

  get(id: string, month: Month): Tariff {
    const tariff = this.find(id, month);
    if (tariff) return tariff;
    const [first] = this.versionsOf(id);
    throw new NotFound(
      first ? `${id} starts in ${first.definition.from}, after ${month}` : `there is no tariff ${quoted(id)}`,
    );
  }

  /** The later versions that look back at a month, each with the measures that the month's own version lacks. */
  laterVersionsMeasuring(id: string, month: Month): Measuring[] {
    const own = this.get(id, month);
    return this.versionsOf(id)
      .filter(({ definition, firstMonthSeen }) => firstMonthSeen <= month && month < definition.from)
      .map((tariff) => ({ tariff, measures: tariff.measuresMissingFrom(own) }))
      .filter(({ measures }) => measures.length > 0);
  }

  /** Whether any version that has been published measures quarters of an hour. */
  get measuresQuarters(): boolean {
    return (this.hasQuarters ??= TariffPublished.among(this.events).some(
      ({ event, data }) => quarterChannelsOf(new Tariff(data.tariff, referenceTo(event)).measures).length > 0,
    ));
  }

  /** All that is taken from a month's hours, for its own version and for later ones. */
  measuresIn(id: string, month: Month): Measures {
    return this.get(id, month).measures.concat(
      ...this.laterVersionsMeasuring(id, month).map(({ measures }) => measures),
    );
  }

  /** The first month whose determinants can change when a version is published, counting the versions that it replaces. */
  firstMonthMeasuredBy(id: string, from: Month): Month {
    const earlier = this.versionsOf(id).filter(({ definition }) => definition.from < from);
    return TariffPublished.among(this.events)
      .filter(({ data }) => data.tariff.id === id && data.tariff.from === from)
      .map(({ event, data }) => new Tariff(data.tariff, referenceTo(event)))
      .filter((version) => earlier.some((other) => version.measuresMissingFrom(other).length > 0))
      .reduce((first, { firstMonthSeen }) => (firstMonthSeen < first ? firstMonthSeen : first), from);
  }

  /** A rate ends with its calendar year, so that a forgotten year holds invoices and does not misprice them. */
  taxIn(month: Month): PublishedRate | undefined {
    return this.taxRates.findLast(({ from }) => from <= month && yearOf(from) === yearOf(month));
  }
}
