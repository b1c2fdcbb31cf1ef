import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { kilo } from '#basics';
import { hourText, spanOfMonth } from '#calendar';
import { Store } from '#event-store';
import { type MeteredMonth, monthsOfPoint } from './projections/hours-table';
import { type Channel, CHANNELS } from './rules/reading';
import { totalsOfHours } from './rules/hours/statistics';

const channelSummarySchema = z.object({
  hours: z.int(),
  estimatedHours: z.int(),
  energy: z.string().describe('In kWh or kVArh.'),
  peak: z.string().describe('In kW or kVAr.'),
  peakAt: z.string().describe('The start of the first hour at the peak.'),
});

export const readingsSummarySchema = z.partialRecord(z.enum(CHANNELS), channelSummarySchema);

type ReadingsSummary = z.infer<typeof readingsSummarySchema>;

/** Sums up all of a point's whole hours, for each channel that has any. */
export class SummarizeReadings extends Query<ReadingsSummary> {
  constructor(readonly point: string) {
    super();
  }
}

function summarize(months: readonly MeteredMonth[], channel: Channel): ReadingsSummary[Channel] {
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
  const [energy, peak] = [kilo(wh).toFixed(3), kilo(peakWh).toFixed(3)];
  return { hours, estimatedHours, energy, peak, peakAt: hourText(peakHour) };
}

@QueryHandler(SummarizeReadings)
export class SummarizeReadingsHandler implements IQueryHandler<SummarizeReadings> {
  constructor(private readonly store: Store) {}

  async execute({ point }: SummarizeReadings): Promise<ReadingsSummary> {
    const months = await this.store.read((sql) => monthsOfPoint(sql, point));
    const summaries: ReadingsSummary = {};
    for (const channel of CHANNELS) {
      const summary = summarize(months, channel);
      if (summary) summaries[channel] = summary;
    }
    return summaries;
  }
}
