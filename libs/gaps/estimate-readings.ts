import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { partition } from 'es-toolkit/array/partition';
import { z } from 'zod';
import { breathe, type Caller, groupBy, kilo, parse, unique } from '#basics';
import { sha256, Store } from '#event-store';
import {
  byMonth,
  type Delivery,
  type Installation,
  isRawStream,
  lastingStream,
  overlap,
  RecordReadings,
  referencesOf,
  timeOfMonth,
} from '#metering';
import {
  findGaps,
  gapFilterSchema,
  gapSummarySchema,
  inStretches,
  loadSurroundings,
  spanAskedFor,
  summaryOf,
} from './find-gaps';
import { type Estimate, METHODS } from './rules/estimate';
import { fillGaps, isWithin, type Outcome, readingsOf } from './rules/fill';
import type { Gap } from './rules/gaps';

/** A longer gap is more likely a meter that is gone, or readings that are yet to be imported. */
export const DEFAULT_MAX_DAYS = 31;
const MAX_LISTED = 1000;

function days(least: number): z.ZodType<number, string | number> {
  const cause = `must be a whole number of days, from ${least} to 366`;
  return z.union([z.number(), z.string()]).transform(Number).pipe(z.int(cause).min(least, cause).max(366, cause));
}

export const estimationRequestSchema = gapFilterSchema.extend({
  olderThanDays: days(0).optional(),
  maxDays: days(1).default(DEFAULT_MAX_DAYS),
  dryRun: z.boolean().optional(),
});

export const estimationReportSchema = z.object({
  filledGaps: z.int(),
  skippedGaps: z.int(),
  values: z.int().describe('How many intervals were estimated.'),
  filled: z
    .array(gapSummarySchema.extend({ methods: z.array(z.enum(METHODS)), energy: z.string().describe('kWh or kVArh.') }))
    .describe(`The first ${MAX_LISTED} gaps that were filled.`),
  skipped: z.array(gapSummarySchema.extend({ cause: z.string() })).describe(`The first ${MAX_LISTED} that were not.`),
});
export type EstimationReport = z.infer<typeof estimationReportSchema>;

/** Fills gaps with estimates, each gap whole or not at all. Any other value for an interval outranks its estimate. */
export class EstimateReadings extends Command<EstimationReport> {
  constructor(
    readonly request: z.input<typeof estimationRequestSchema>,
    readonly caller: Caller,
  ) {
    super();
  }
}

/** Two runs that see the same events make the same deliveries, which count once. */
function deliveriesOf(
  gap: Gap,
  estimates: readonly Estimate[],
  { seen, installations }: { seen: readonly string[]; installations: readonly Installation[] },
  receivedAtMs: number,
): Delivery[] {
  const basis = sha256(JSON.stringify([gap, seen])).slice(0, 16);
  return readingsOf(gap, estimates)
    .flatMap(byMonth)
    .map(([month, reading], part) => {
      const restsOn = installations
        .filter((one) => overlap(one, timeOfMonth(month)))
        .map(({ id, meter, constant }) => ({ id, meter, constant }));
      return {
        id: `estimate:${basis}:${part}`,
        receivedAtMs,
        reading: restsOn.length > 0 ? { ...reading, restsOn } : reading,
      };
    });
}

function addTo(report: EstimationReport, outcome: Outcome): void {
  const gap = summaryOf(outcome.gap);
  if ('cause' in outcome) {
    if (++report.skippedGaps <= MAX_LISTED) report.skipped.push({ ...gap, cause: outcome.cause });
    return;
  }
  const { estimates } = outcome;
  const methods = unique(estimates.map(({ method }) => method));
  const energy = kilo(estimates.reduce((sum, { wh }) => sum + wh, 0)).toFixed(3);
  if (++report.filledGaps <= MAX_LISTED) report.filled.push({ ...gap, methods, energy });
  report.values += estimates.length;
}

@CommandHandler(EstimateReadings)
export class EstimateReadingsHandler implements ICommandHandler<EstimateReadings> {
  constructor(
    private readonly store: Store,
    private readonly commands: CommandBus,
  ) {}

  async execute({ request, caller }: EstimateReadings): Promise<EstimationReport> {
    const asked = parse(estimationRequestSchema, request);
    const span = spanAskedFor(asked, this.store.clock(), asked.olderThanDays);
    const report: EstimationReport = { filledGaps: 0, skippedGaps: 0, values: 0, filled: [], skipped: [] };
    let points = 0;
    for (let after: string | null = ''; after !== null;) {
      const from: string = after;
      const page = await this.store.read((sql) => findGaps(sql, span, asked.point, from), caller.progress);
      const deliveries: Delivery[][] = [];
      for (const [point, gaps] of groupBy(page.gaps, (gap) => gap.point)) {
        const [fillable, tooLong] = partition(gaps, (gap) => isWithin(asked.maxDays, gap));
        for (const gap of tooLong)
          addTo(report, { gap, cause: `longer than ${asked.maxDays} days: see --max-days and --through` });
        for (const stretch of inStretches(fillable)) deliveries.push(await this.fill(point, stretch, report));
      }
      if (!asked.dryRun && deliveries.length > 0)
        await this.commands.execute(new RecordReadings(deliveries.flat(), caller));
      points += page.points;
      caller.progress?.('points looked at', points);
      after = page.next;
    }
    return report;
  }

  private async fill(point: string, gaps: readonly Gap[], report: EstimationReport): Promise<Delivery[]> {
    await breathe();
    const around = await loadSurroundings(this.store, point, gaps);
    const references = around.months.flatMap((month) => referencesOf(around.facts, point, month));
    const isRaw = references.some(({ stream }) => isRawStream(lastingStream(stream)));
    const installations = isRaw ? around.facts.installationsAt(point) : [];
    const seen = references.map(({ hash }) => hash);
    return fillGaps(gaps, around).flatMap((outcome) => {
      addTo(report, outcome);
      return 'estimates' in outcome
        ? deliveriesOf(outcome.gap, outcome.estimates, { seen, installations }, this.store.clock())
        : [];
    });
  }
}
