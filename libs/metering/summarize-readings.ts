import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { kilo } from '#basics';
import { hourText, spanOfMonth } from '#calendar';
import { Store } from '#event-store';
import { type MeteredMonth, monthsOfPoint } from './hours.projection';
import { type Channel, CHANNELS, type PerChannel } from './rules/reading';
import { totalsOfHours } from './rules/statistics';

export interface ChannelSummary {
  readonly hours: number;
  readonly estimatedHours: number;
  readonly energy: string;
  readonly peak: string;
  /** The start of the first hour at the peak. */
  readonly peakAt: string;
}

/** All of a point's whole hours, for each channel that has one. */
export class SummarizeReadings extends Query<PerChannel<ChannelSummary>> {
  constructor(readonly point: string) {
    super();
  }
}

function summarize(months: readonly MeteredMonth[], channel: Channel): ChannelSummary | undefined {
  let [hours, estimatedHours, wh, peakWh, peakHour] = [0, 0, 0, -1, 0];
  for (const { month, hours: channels } of months) {
    const { first, end } = spanOfMonth(month);
    const totals = totalsOfHours(channels[channel], { from: 0, until: end - first });
    hours += totals.hours;
    estimatedHours += totals.estimatedHours;
    wh += totals.wh;
    if (totals.hours > 0 && totals.peakWh > peakWh) [peakWh, peakHour] = [totals.peakWh, first + totals.peakIndex];
  }
  if (hours === 0) return undefined;
  return {
    hours,
    estimatedHours,
    energy: kilo(wh).toFixed(3),
    peak: kilo(peakWh).toFixed(3),
    peakAt: hourText(peakHour),
  };
}

@QueryHandler(SummarizeReadings)
export class SummarizeReadingsHandler implements IQueryHandler<SummarizeReadings> {
  constructor(private readonly store: Store) {}

  async execute({ point }: SummarizeReadings): Promise<PerChannel<ChannelSummary>> {
    const months = await this.store.read((sql) => monthsOfPoint(sql, point));
    const summaries: PerChannel<ChannelSummary> = {};
    for (const channel of CHANNELS) {
      const summary = summarize(months, channel);
      if (summary) summaries[channel] = summary;
    }
    return summaries;
  }
}
