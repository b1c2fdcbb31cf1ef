import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { groupBy } from '#basics';
import { type Day, hoursIn, hourText, monthOf, monthsBetween, spanOfMonth } from '#calendar';
import { emptyStream, type LoggedEvent, Store } from '#event-store';
import { CHANNELS, countingValues, isRawStream, loadFacts, rankingOf, readWithLive } from '#metering';
import { hoursOfQuarters, quarterPowers, spanOfCurve } from './rules/curve';

export const meterCurveSchema = z.object({
  start: z.string(),
  powers: z
    .partialRecord(z.enum(CHANNELS), z.array(z.number().nullable()))
    .describe('The mean kW or kVAr of each hour, with the constant 1. Null where a value is missing.'),
});
export type MeterCurve = z.infer<typeof meterCurveSchema>;

/** What a meter has sent under its own id, wherever it stood. It helps to tell where an unknown meter belongs. */
export class ShowMeterCurve extends Query<MeterCurve> {
  constructor(
    readonly meter: string,
    readonly days: { from: Day; through: Day },
  ) {
    super();
  }
}

@QueryHandler(ShowMeterCurve)
export class ShowMeterCurveHandler implements IQueryHandler<ShowMeterCurve> {
  constructor(private readonly store: Store) {}

  async execute({ meter, days }: ShowMeterCurve): Promise<MeterCurve> {
    const span = spanOfCurve(days, 'quarter');
    const months = monthsBetween(monthOf(days.from), monthOf(days.through));
    // The meter is taken to have always stood at a point of its own, which has no other readings.
    const installation = { id: meter, meter, meteringPoint: meter, constant: 1, fromMs: 0, reference: emptyStream('') };
    const read = async (stream: string): Promise<LoggedEvent[]> =>
      isRawStream(stream) ? readWithLive(this.store.log, stream) : [];
    const facts = await loadFacts({ points: [], installations: [installation], outages: [] }, read, meter, months);
    const values = months.map((month) => {
      return [month, groupBy(countingValues(rankingOf(facts, meter, month)), ({ channel }) => channel)] as const;
    });
    const skipped = span.first - spanOfMonth(monthOf(days.from)).first;
    const powers: MeterCurve['powers'] = {};
    for (const channel of CHANNELS.filter((one) => values.some(([, own]) => own.has(one))))
      powers[channel] = values
        .flatMap(([month, own]) => hoursOfQuarters(quarterPowers(month, own.get(channel) ?? [])))
        .slice(skipped, skipped + hoursIn(span));
    return { start: hourText(span.first), powers };
  }
}
