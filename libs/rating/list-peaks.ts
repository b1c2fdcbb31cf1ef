import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { kilo } from '#basics';
import { hourText, spanOfMonth, type Window, windowMask } from '#calendar';
import { type Contract, contractAmong, loadContracts, runsIn, spanIn, stintsIn } from '#contracts';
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

const peakSchema = z.object({ power: z.string().describe('kW or kVAr.'), at: z.string() });
export type PeakHour = z.infer<typeof peakSchema>;

export const monthPeaksSchema = z.object({
  month: z.string(),
  channel: z.enum(['activeImport', 'activeExport']),
  energy: z.string().describe('kWh.'),
  missingHours: z.int(),
  estimatedHours: z.int(),
  peak: peakSchema.nullable(),
  highLoadPeak: peakSchema.nullable(),
  highLoadWindow: z.string().nullable().describe('The tariff whose window was used. Null: winter weekdays 06–22.'),
  reactivePeak: peakSchema.nullable().describe('Of reactive power in the same direction.'),
});
export type MonthPeaks = z.infer<typeof monthPeaksSchema>;

/** A point's months, for each direction that it has readings in. */
export class ListPeaks extends Query<MonthPeaks[]> {
  constructor(
    readonly point: string,
    /** Leaves out the hours in which this contract did not run. */
    readonly contract?: string,
  ) {
    super();
  }
}

function peaksOf(
  { month, hours }: MeteredMonth,
  channel: MonthPeaks['channel'],
  contracts: readonly Contract[],
  prices: PriceList,
  only?: Contract,
): MonthPeaks {
  const span = spanOfMonth(month);
  const { first, end } = only ? spanIn(only, month) : span;
  const all = { from: first - span.first, until: end - span.first };
  const peakOf = (of: Channel, mask?: Uint8Array): PeakHour | null => {
    const { peakWh, peakIndex } = totalsOfHours(hours[of], { ...all, mask });
    return peakIndex < 0 ? null : { power: kilo(peakWh).toFixed(3), at: hourText(span.first + peakIndex) };
  };
  const tariff = contracts
    .flatMap((contract) => stintsIn(contract, month, prices).map((priced) => priced.tariff))
    .find((candidate) => candidate.channel === channel && candidate.definition.windows?.['high-load'])?.definition;
  const totals = totalsOfHours(hours[channel], all);
  return {
    month,
    channel,
    energy: kilo(totals.wh).toFixed(3),
    missingHours: end - first - totals.hours,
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

  execute({ point, contract }: ListPeaks): Promise<MonthPeaks[]> {
    return this.store.read(async (sql) => {
      const contracts = await loadContracts(sql, 'point', [point]);
      const only = contract === undefined ? undefined : contractAmong(contracts, contract, point);
      const months = (await monthsOfPoint(sql, point)).filter(({ month }) => !only || runsIn(only, month));
      const prices = await loadPriceList(sql);
      return monthPeaksSchema.shape.channel.options.flatMap((channel) =>
        months.filter(({ hours }) => hours[channel]).map((month) => peaksOf(month, channel, contracts, prices, only)),
      );
    });
  }
}
