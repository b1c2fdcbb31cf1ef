import { addMonths, type Month, spanOfMonth } from '#calendar';
import { type Contract, type RegisteredContract, runsIn, spanIn, termsIn } from '#contracts/rules';
import { type Channel, type ChannelHours, type HourSelection, totalsOfHours } from '#metering/rules';
import { contractDeterminants, type ContractDeterminants, type KnownMonth } from '#rating/rules';
import { type Direction, type Measures, type PriceList, type Tariff, traitsOf } from '#tariffs/rules';

/** The channel that a tariff bills. A point without a contract is taken to consume. */
export function channelOf(prices: PriceList, tariff: string): Channel {
  return prices.versionsOf(tariff)[0]?.channel ?? 'activeImport';
}

/** The contract's own hours, by their index in the month. */
export function ownHours(contract: Contract, month: Month): HourSelection {
  const [span, { first }] = [spanIn(contract, month), spanOfMonth(month)];
  return { from: span.first - first, until: span.end - first };
}

/** The earliest month whose readings these tariffs can need to bill a year. */
export function firstMonthFor(year: number, tariffs: readonly Tariff[]): Month {
  const looksAtAll = tariffs.some(({ reach }) => reach.notices === 'contract');
  const needsLastYear = tariffs.some(
    ({ leavesUnsettled, reach }) => leavesUnsettled || reach.notices === 'rolling-year',
  );
  return looksAtAll ? '' : addMonths(`${year}-01`, needsLastYear ? -13 : -2);
}

/** The determinants, with their active energy as it is in `original`. */
function withEnergyOf(
  original: ContractDeterminants | undefined,
  determinants: ContractDeterminants,
  taken: Measures,
): ContractDeterminants {
  if (!original) return determinants;
  const measures = { ...determinants.measures };
  for (const [name, measure] of taken) {
    const { isPower, channel } = traitsOf(measure);
    const kept = !isPower && channel?.startsWith('active') && original.measures[name];
    if (kept) measures[name] = kept;
  }
  return { ...determinants, wh: original.wh, measures };
}

/** What is known of one point's months, for what-ifs on one contract's days. */
export class History {
  private readonly known = new Map<PriceList, Map<string, ContractDeterminants>>();

  constructor(
    private readonly months: ReadonlyMap<Month, KnownMonth>,
    /** The point's contracts. */
    readonly contracts: Partial<Record<Direction, readonly RegisteredContract[]>> = {},
    /** If given, energy is billed as it was there: load that is cut from a peak is moved, not lost. */
    private readonly energyAsIn?: History,
  ) {}

  hoursIn(month: Month, channel: Channel): ChannelHours | undefined {
    return this.months.get(month)?.readings?.hours[channel];
  }

  /** The share of the contract's hours in the month that have a reading. */
  coverage(contract: Contract, month: Month, channel: Channel): number {
    if (!runsIn(contract, month)) return 0;
    const own = ownHours(contract, month);
    return totalsOfHours(this.hoursIn(month, channel), own).hours / (own.until - own.from);
  }

  /** Remembered, since the search for a subscription rates the same months hundreds of times. */
  determinantsOf(contract: Contract, prices: PriceList, month: Month): ContractDeterminants {
    const known = this.known.get(prices) ?? new Map<string, ContractDeterminants>();
    this.known.set(prices, known);
    // Only a count of hours above a limit depends on the terms.
    const terms =
      prices.measuresIn(contract.tariff, month).some(([, measure]) => 'above' in measure) && termsIn(contract, month);
    const key = JSON.stringify([contract.tariff, month, spanIn(contract, month), terms]);
    const determinants = known.get(key) ?? this.workOut(contract, prices, month);
    known.set(key, determinants);
    return determinants;
  }

  /** The same history with a channel's power changed, hour by hour and quarter by quarter. */
  altered(channel: Channel, change: (watts: number, month: Month) => number): History {
    const months = [...this.months].map(([month, known]): [Month, KnownMonth] => {
      const [hours, quarters] = [this.hoursIn(month, channel), known.quarters?.[channel]];
      if (!hours || !known.readings) return [month, known];
      const changed = { ...hours, wh: hours.wh.map((wh) => change(wh, month)) };
      return [
        month,
        {
          ...known,
          readings: { ...known.readings, hours: { ...known.readings.hours, [channel]: changed } },
          quarters: quarters && { ...known.quarters, [channel]: quarters.map((watts) => change(watts, month)) },
        },
      ];
    });
    return new History(new Map(months), this.contracts, this);
  }

  private workOut(contract: Contract, prices: PriceList, month: Month): ContractDeterminants {
    const determinants = contractDeterminants(contract, prices, this.months.get(month) ?? { month });
    const original = this.energyAsIn?.determinantsOf(contract, prices, month);
    if (!original) return determinants;
    const later = Object.entries(determinants.byLaterVersions ?? {}).map(([from, measured]) => {
      return [
        from,
        withEnergyOf(original.byLaterVersions?.[from], measured, prices.get(contract.tariff, from).measures),
      ] as const;
    });
    const own = withEnergyOf(original, determinants, prices.get(contract.tariff, month).measures);
    return { ...own, byLaterVersions: Object.fromEntries(later) };
  }
}
