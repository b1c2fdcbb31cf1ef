import { setImmediate } from 'node:timers/promises';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, groupBy, kilo, parse, unique } from '#basics';
import { sha256, Store } from '#event-store';
import { type Delivery, RecordReadings } from '#metering';
import { eventsAround, findGaps, gapsSchema, shown, type ShownGap, windowOf } from './find-gaps';
import type { Estimate, Method } from './rules/estimate';
import { fillGaps, isWithin, readingsOf } from './rules/fill';
import type { Gap } from './rules/gaps';
import type { MonthEvents } from './rules/intervals';

/** A longer gap is more likely a meter that is gone, or readings that are yet to be imported. */
export const DEFAULT_MAX_DAYS = 31;
const MAX_LISTED = 1000;

function days(least: number): z.ZodType<number, string | number> {
  const cause = `must be a whole number of days, from ${least} to 366`;
  return z.union([z.number(), z.string()]).transform(Number).pipe(z.int(cause).min(least, cause).max(366, cause));
}

export const estimationSchema = gapsSchema.extend({
  olderThanDays: days(0).optional(),
  maxDays: days(1).default(DEFAULT_MAX_DAYS),
  dryRun: z.boolean().optional(),
});

export interface Estimation {
  readonly filledGaps: number;
  readonly skippedGaps: number;
  readonly values: number;
  /** The first thousand of each. */
  readonly filled: (ShownGap & { readonly methods: Method[]; readonly energy: string })[];
  readonly skipped: (ShownGap & { readonly cause: string })[];
}

/** Fills gaps with estimates, each gap whole or not at all. Any other value for an interval counts before its estimate. */
export class EstimateReadings extends Command<Estimation> {
  constructor(
    readonly request: z.input<typeof estimationSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

/** Two runs that see the same events make the same deliveries, which count once. */
function deliveriesOf(
  gap: Gap,
  estimates: readonly Estimate[],
  months: readonly MonthEvents[],
  receivedAtMs: number,
): Delivery[] {
  const basis = sha256(JSON.stringify([gap, months.map(({ events }) => events.at(-1)?.hash)])).slice(0, 16);
  return readingsOf(gap, estimates).map((reading, part) => ({
    id: `estimate:${basis}:${part}`,
    receivedAtMs,
    reading,
  }));
}

@CommandHandler(EstimateReadings)
export class EstimateReadingsHandler implements ICommandHandler<EstimateReadings> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
  ) {}

  async execute({ request, caller }: EstimateReadings): Promise<Estimation> {
    const asked = parse(estimationSchema, request);
    const window = windowOf(asked, this.store.clock(), asked.olderThanDays);
    const { filled, skipped }: Pick<Estimation, 'filled' | 'skipped'> = { filled: [], skipped: [] };
    let [filledGaps, skippedGaps, values, points] = [0, 0, 0, 0];
    for (let after: string | null = ''; after !== null;) {
      const from: string = after;
      const page = await this.store.read((sql) => findGaps(sql, window, asked.point, from), caller.progress);
      const deliveries: Delivery[][] = [];
      for (const [point, gaps] of groupBy(page.gaps, (gap) => gap.point)) {
        await setImmediate(); // A service has requests to answer meanwhile.
        const months = await eventsAround(
          this.store.log,
          point,
          gaps.filter((gap) => isWithin(asked.maxDays, gap)),
        );
        for (const outcome of fillGaps(gaps, months, asked.maxDays)) {
          if ('cause' in outcome) {
            if (++skippedGaps <= MAX_LISTED) skipped.push({ ...shown(outcome.gap), cause: outcome.cause });
            continue;
          }
          const { gap, estimates } = outcome;
          const energy = kilo(estimates.reduce((sum, { wh }) => sum + wh, 0)).toFixed(3);
          if (++filledGaps <= MAX_LISTED)
            filled.push({ ...shown(gap), methods: unique(estimates.map(({ method }) => method)), energy });
          values += estimates.length;
          deliveries.push(deliveriesOf(gap, estimates, months, this.store.clock()));
        }
      }
      if (!asked.dryRun && deliveries.length > 0)
        await this.commands.execute(new RecordReadings(deliveries.flat(), caller));
      points += page.points;
      caller.progress?.('points looked at', points);
      after = page.next;
    }
    return { filledGaps, skippedGaps, values, filled, skipped };
  }
}
