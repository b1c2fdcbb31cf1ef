import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, groupBy, id, kilo, NotFound, parse, present, text, unique, ValidationError } from '#basics';
import { HOUR_MS, instantText, MINUTE_MS, type Month, monthAt, monthsBetween, spanOfMonth } from '#calendar';
import { nextEvent, readStream, retryOnConflict, Store } from '#event-store';
import type { CountingValue } from './rules/best-values';
import { reachOf, ReadingsRetracted, readingsStream } from './rules/events';
import { periodEnd, periodStart } from './rules/period';
import { CHANNELS } from './rules/reading';
import { type Choice, chosenRegisters, chosenValues, originOf, runsOf } from './rules/retraction';

export const retractionSchema = z.object({
  point: id,
  from: periodStart,
  through: periodEnd,
  reason: text(500),
  channel: z.enum(CHANNELS).optional(),
  delivery: text(400).optional(),
  dryRun: z.boolean().optional(),
});

const deliveredValuesSchema = z.object({
  delivery: z.string().describe('The file, request or Kafka record that brought the values.'),
  channel: z.enum(CHANNELS),
  from: z.string(),
  until: z.string(),
  values: z.int(),
  energy: z.string().describe('In kWh or kVArh.'),
});

export const retractedSchema = z.object({
  retracted: z.array(deliveredValuesSchema),
  counting: z.array(deliveredValuesSchema).describe('What counts in the span afterwards.'),
});

export type DeliveredValues = z.infer<typeof deliveredValuesSchema>;
type Retraction = z.infer<typeof retractedSchema>;

/** Takes values back, so that the next best count. They stay in the log, beside the reason. */
export class RetractReadings extends Command<Retraction> {
  constructor(
    readonly request: z.input<typeof retractionSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

function describe(months: readonly (readonly [Month, CountingValue[]])[]): DeliveredValues[] {
  const all = months.flatMap(([month, values]) =>
    values.map((value) => ({ ...value, atMs: spanOfMonth(month).first * HOUR_MS + value.minute * MINUTE_MS })),
  );
  all.sort((a, b) => a.atMs - b.atMs);
  return [...groupBy(all, ({ data, channel }) => channel + originOf(data.delivery)).values()].map((values) => {
    const [first, last] = [present(values[0], 'a value'), present(values.at(-1), 'a value')];
    return {
      delivery: originOf(first.data.delivery),
      channel: first.channel,
      from: instantText(first.atMs),
      until: instantText(last.atMs + last.data.minutes * MINUTE_MS),
      values: values.length,
      energy: kilo(values.reduce((sum, { wh }) => sum + wh, 0)).toFixed(3),
    };
  });
}

@CommandHandler(RetractReadings)
export class RetractReadingsHandler implements ICommandHandler<RetractReadings> {
  constructor(private readonly store: Store) {}

  async execute({ request, caller }: RetractReadings): Promise<Retraction> {
    const { point, from: fromMs, through: untilMs, reason, dryRun, ...only } = parse(retractionSchema, request);
    if (untilMs <= fromMs) throw new ValidationError('inconsistent', 'through: must be after from', ['through']);
    const choice: Choice = { fromMs, untilMs, ...only };
    const { log } = this.store;
    const months = [];
    for (const month of monthsBetween(monthAt(fromMs), monthAt(untilMs))) {
      const events = await readStream(log, readingsStream(point, month));
      if (events.length > 0) months.push({ month, events, values: chosenValues(month, events, choice) });
    }
    const retracted = describe(months.map(({ month, values }) => [month, values]));
    const origins = only.delivery ? [only.delivery] : unique(retracted.map(({ delivery }) => delivery));

    const counting: [Month, CountingValue[]][] = [];
    let found = false;
    for (const { month, events: seen, values: chosen } of months) {
      // The choice is not repeated after a conflict, since it could then take the next best values, or new ones.
      const values = [...runsOf(chosen), ...chosenRegisters(month, seen, choice, origins)];
      found ||= values.length > 0;
      const events = await retryOnConflict(async () => {
        const before = await readStream(log, readingsStream(point, month));
        if (values.length === 0) return before;
        const last = present(before.at(-1), 'an event');
        const reach = reachOf(last);
        const event = nextEvent(last, ReadingsRetracted.draft({ reason, values, reach }), this.store.stamp(caller));
        if (!dryRun) await log.append([event]);
        return [...before, event];
      });
      counting.push([month, chosenValues(month, events, { ...choice, delivery: undefined })]);
    }
    if (!found) throw new NotFound(`${point} has no such values from ${request.from} through ${request.through}`);
    return { retracted, counting: describe(counting) };
  }
}
