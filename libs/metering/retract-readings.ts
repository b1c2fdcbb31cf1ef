import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, groupBy, id, kilo, NotFound, parse, present, text, ValidationError } from '#basics';
import { instantText, MINUTE_MS, type Month, monthAt, monthsBetween } from '#calendar';
import { emptyStream, type LoggedEvent, nextEvent, readStream, retryOnConflict, Store } from '#event-store';
import { foldStreams } from './fold-readings';
import { loadFacts } from './projections/load-facts';
import { loadMasterData } from './projections/master-data.projection';
import { reachOf, ReadingsRetracted, type Retraction } from './rules/events';
import { instantOfMinute } from './rules/hours/hours';
import { periodEnd, periodStart } from './rules/period';
import { CHANNELS } from './rules/reading';
import type { CountingValue } from './rules/values/best-values';
import { nameOf } from './rules/values/ranked-reading';
import { rankingOf } from './rules/values/ranking';
import { type Choice, originOf, planRetraction, valuesInSpan } from './rules/values/retraction';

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
type Retracted = z.infer<typeof retractedSchema>;

/** Takes values back, so that the next best count. They stay in the log, beside the reason. */
export class RetractReadings extends Command<Retracted> {
  constructor(
    readonly request: z.input<typeof retractionSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

function describe(months: readonly (readonly [Month, readonly CountingValue[]])[]): DeliveredValues[] {
  const all = months.flatMap(([month, values]) =>
    values.map((value) => ({
      ...value,
      atMs: instantOfMinute(value.minute, month),
      delivery: originOf(nameOf(value.reading)),
    })),
  );
  all.sort((a, b) => a.atMs - b.atMs);
  return [...groupBy(all, ({ delivery, channel }) => channel + delivery).values()].map((values) => {
    const [first, last] = [present(values[0], 'a value'), present(values.at(-1), 'a value')];
    return {
      delivery: first.delivery,
      channel: first.channel,
      from: instantText(first.atMs),
      until: instantText(last.atMs + last.reading.minutes * MINUTE_MS),
      values: values.length,
      energy: kilo(values.reduce((sum, { wh }) => sum + wh, 0)).toFixed(3),
    };
  });
}

@CommandHandler(RetractReadings)
export class RetractReadingsHandler implements ICommandHandler<RetractReadings> {
  constructor(private readonly store: Store) {}

  async execute({ request, caller }: RetractReadings): Promise<Retracted> {
    const { from: fromMs, through: untilMs, reason, dryRun, ...only } = parse(retractionSchema, request);
    if (untilMs <= fromMs) throw new ValidationError('inconsistent', 'through: must be after from', ['through']);
    const choice: Choice = { fromMs, untilMs, ...only };
    const { point } = choice;
    const months = monthsBetween(monthAt(fromMs), monthAt(untilMs));
    // A retraction names lasting events, so what is live is folded first.
    const read = async (stream: string): Promise<LoggedEvent[]> => {
      await foldStreams(this.store, [stream], caller);
      return readStream(this.store.log, stream);
    };
    const masterData = await this.store.read((sql) => loadMasterData(sql, [point]), caller.progress);
    const facts = await loadFacts(masterData, read, point, months);
    const parts = facts.point(point)?.sumOf;
    if (parts) {
      const cause = `${point} is a summed point: retract the values of its parts, ${parts.join(', ')}`;
      throw new ValidationError('not-allowed', cause, ['point']);
    }
    // The choice is not repeated after a conflict, since it could then take the next best values, or new ones.
    const plans = months.map((month) => [month, planRetraction(facts, month, choice)] as const);
    const retractions = plans.flatMap(([, { byStream }]) => [...byStream]);
    if (retractions.length === 0)
      throw new NotFound(`${point} has no such values from ${request.from} through ${request.through}`);
    for (const [stream, retraction] of retractions)
      facts.setStream(
        stream,
        await retryOnConflict(() => this.append(stream, { reason, ...retraction }, caller, dryRun)),
      );
    const countingIn = (month: Month): CountingValue[] =>
      rankingOf(facts, point, month).parts.flatMap(({ readings }) => valuesInSpan(month, readings, choice));
    return {
      retracted: describe(plans.map(([month, { values }]) => [month, values])),
      counting: describe(months.map((month) => [month, countingIn(month)])),
    };
  }

  /** Gives the stream as it is afterwards. */
  private async append(
    stream: string,
    retraction: Omit<Retraction, 'reach'>,
    caller: Caller,
    dryRun = false,
  ): Promise<LoggedEvent[]> {
    const before = await readStream(this.store.log, stream);
    const last = before.at(-1);
    const draft = ReadingsRetracted.draft({ ...retraction, reach: last ? reachOf(last) : { sequence: [] } });
    const event = nextEvent(last ?? emptyStream(stream), draft, this.store.stamp(caller));
    if (!dryRun) await this.store.log.append([event]);
    return [...before, event];
  }
}
