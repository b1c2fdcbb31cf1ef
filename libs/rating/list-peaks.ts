import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { kilo } from '#basics';
import { hoursIn, hourText, type Month, spanOfMonth, type Window, windowMask } from '#calendar';
import { type Contract, loadContracts, runsIn } from '#contracts';
import { Store } from '#event-store';
import { type Channel, type MeteredMonth, monthsOfPoint, totalsOfHours } from '#metering';
import { loadPriceList, type PriceList } from '#tariffs';

/** For a month in which no tariff on the point has a window named `high-load`. */
const WINTER_WEEKDAYS: Window = {
  clock: 'normal',
  months: [1, 2, 3, 11, 12],
  weekdays: ['mon', 'tue', 'wed', 'thu', 'fri'],
  hours: ['06-22'],
};

export interface PeakHour {
  /** kW or kVAr. */
  readonly power: string;
  readonly at: string;
}

export interface MonthPeaks {
  readonly month: Month;
  readonly channel: 'activeImport' | 'activeExport';
  readonly energy: string;
  readonly missingHours: number;
  readonly estimatedHours: number;
  readonly peak: PeakHour | null;
  readonly highLoadPeak: PeakHour | null;
  /** The tariff whose window that was taken in. Null: winter weekdays 06–22 on normal time, with no holidays. */
  readonly highLoadWindow: string | null;
  /** Of reactive power in the same direction. */
  readonly reactivePeak: PeakHour | null;
}

/** A point's months, for each direction that it has readings in. */
export class ListPeaks extends Query<MonthPeaks[]> {
  constructor(readonly point: string) {
    super();
  }
}

function peaksOf(
  { month, hours }: MeteredMonth,
  channel: MonthPeaks['channel'],
  contracts: readonly Contract[],
  prices: PriceList,
): MonthPeaks {
  const span = spanOfMonth(month);
  const all = { from: 0, until: hoursIn(span) };
  const peakOf = (of: Channel, mask?: Uint8Array): PeakHour | null => {
    const { peakWh, peakIndex } = totalsOfHours(hours[of], { ...all, mask });
    return peakIndex < 0 ? null : { power: kilo(peakWh).toFixed(3), at: hourText(span.first + peakIndex) };
  };
  const tariff = contracts
    .filter((contract) => runsIn(contract, month))
    .map((contract) => prices.get(contract.tariff, month))
    .find((candidate) => candidate.channel === channel && candidate.definition.windows?.['high-load'])?.definition;
  const totals = totalsOfHours(hours[channel], all);
  return {
    month,
    channel,
    energy: kilo(totals.wh).toFixed(3),
    missingHours: all.until - totals.hours,
    estimatedHours: totals.estimatedHours,
    peak: peakOf(channel),
    highLoadPeak: peakOf(channel, windowMask(tariff?.windows?.['high-load'] ?? WINTER_WEEKDAYS, month)),
    highLoadWindow: tariff?.id ?? null,
    reactivePeak: peakOf(channel === 'activeImport' ? 'reactiveImport' : 'reactiveExport'),
  };
}

@QueryHandler(ListPeaks)
export class ListPeaksHandler implements IQueryHandler<ListPeaks> {
  constructor(private readonly store: Store) {}

  execute({ point }: ListPeaks): Promise<MonthPeaks[]> {
    return this.store.read(async (sql) => {
      const [months, contracts, prices] = [
        await monthsOfPoint(sql, point),
        await loadContracts(sql, 'point', [point]),
        await loadPriceList(sql),
      ];
      return (['activeImport', 'activeExport'] as const).flatMap((channel) =>
        months.filter(({ hours }) => hours[channel]).map((month) => peaksOf(month, channel, contracts, prices)),
      );
    });
  }
}
