import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { groupBy, id, NotFound, parse, quoted } from '#basics';
import {
  day,
  dayAt,
  firstHourOf,
  type Hour,
  hoursIn,
  hourText,
  type Month,
  monthOf,
  monthsBetween,
  type Span,
  spanOfDays,
  spanOfMonth,
  windowMask,
  yearOf,
} from '#calendar';
import { type Contract, contractAmong, loadContracts, NO_END, spanIn, stintsIn, termsIn } from '#contracts';
import { type Sql, Store } from '#event-store';
import {
  type Channel,
  CHANNELS,
  CHECK_NAMES,
  countingValues,
  isEstimated,
  isWhole,
  loadPoints,
  loadRankings,
  type MeteredMonth,
  monthsOfPoint,
  type PointMonth,
  readerOf,
  runsOfHours,
  Timeline,
} from '#metering';
import { loadSuspects } from '#rating';
import { loadPriceList, type Tariff } from '#tariffs';
import { billedHours, billedHourSchema } from './billed-hours';
import {
  covers,
  hourlyPowers,
  type Powers,
  quarterPowers,
  spanOfCurve,
  type Stretch,
  stretchOf,
  stretchSchema,
} from './rules/curve';

export const curveRequestSchema = z.strictObject({
  from: day,
  through: day,
  step: z.enum(['hour', 'quarter']).default('hour').describe('At most 366 days by hours, and 62 by quarters.'),
  contract: id.optional().describe("Leaves out the hours and invoices that are not this contract's."),
});

const channelCurveSchema = z.object({
  powers: z.array(z.number().nullable()).describe('The mean kW or kVAr of each step. Null where a value is missing.'),
  missing: z
    .array(stretchSchema)
    .describe('Hours that lack a value, between two that have one or on a past day on which a contract needs them.'),
  estimated: z.array(stretchSchema),
  suspect: z
    .array(stretchSchema.extend({ check: z.enum(CHECK_NAMES), text: z.string() }))
    .describe('Each hour that has failed a check, once for each check.'),
  highLoad: z.array(stretchSchema).describe('The window named `high-load`, in the tariffs that bill this direction.'),
});

const subscriptionSchema = stretchSchema.extend({
  contract: z.string(),
  channel: z.enum(CHANNELS),
  kw: z.string(),
  winterKw: z.string().optional().describe('In a month with high-load hours, if the tariff has such a subscription.'),
});

export const loadCurveSchema = z.object({
  start: z.string(),
  minutes: z.literal([15, 60]),
  channels: z
    .partialRecord(z.enum(CHANNELS), channelCurveSchema)
    .describe('The channels that the point has ever had a reading in, or that a contract needs.'),
  subscriptions: z.array(subscriptionSchema).describe('One for each contract and month.'),
  billed: z.array(billedHourSchema).describe('The hours that decided a line of a standing invoice.'),
});
export type LoadCurve = z.infer<typeof loadCurveSchema>;

/** A point's power over some days, with what its contracts and invoices make of it. */
export class ShowLoadCurve extends Query<LoadCurve> {
  constructor(
    readonly point: string,
    readonly request: z.input<typeof curveRequestSchema>,
  ) {
    super();
  }
}

/** A contract in one of its months. */
interface ContractMonth extends Span {
  readonly contract: Contract;
  readonly month: Month;
  readonly tariff: Tariff;
}

function isImport(channel: Channel): boolean {
  return channel.endsWith('Import');
}

function highLoadHours(running: readonly ContractMonth[]): Set<Hour> {
  const hours = running.flatMap(({ tariff, month, first, end }) => {
    const window = tariff.definition.windows?.['high-load'];
    return [...(window ? windowMask(window, month) : [])]
      .flatMap((isIn, index) => (isIn ? spanOfMonth(month).first + index : []))
      .filter((hour) => first <= hour && hour < end);
  });
  return new Set(hours);
}

function subscriptionOf(running: ContractMonth): LoadCurve['subscriptions'] {
  const { contract, month, tariff } = running;
  const { subscribedKw: kw, subscribedWinterKw } = termsIn(contract, month);
  const isWinter = tariff.parameters.includes('subscribedWinterKw') && highLoadHours([running]).size > 0;
  const winterKw = isWinter ? subscribedWinterKw : undefined;
  return kw === undefined
    ? []
    : [{ ...stretchOf(running), contract: contract.id, channel: tariff.channel, kw, winterKw }];
}

@QueryHandler(ShowLoadCurve)
export class ShowLoadCurveHandler implements IQueryHandler<ShowLoadCurve> {
  constructor(private readonly store: Store) {}

  async execute({ point, request }: ShowLoadCurve): Promise<LoadCurve> {
    const { from, through, step, contract: only } = parse(curveRequestSchema, request);
    const span = spanOfCurve({ from, through }, step);
    const months = monthsBetween(monthOf(from), monthOf(through));

    const { metered, running, billed, suspects, powersOf, shown } = await this.store.read(async (sql) => {
      const [metered, onPoint] = [await monthsOfPoint(sql, point), await loadContracts(sql, 'point', [point])];
      if (metered.length + onPoint.length + (await loadPoints(sql, [point])).length === 0)
        throw new NotFound(`there is no metering point ${quoted(point)}`);
      const own = only === undefined ? undefined : contractAmong(onPoint, only, point);
      const contracts = own ? [own] : onPoint;
      const prices = await loadPriceList(sql);
      const running = contracts.flatMap((contract) =>
        months.flatMap((month) =>
          stintsIn(contract, month, prices).map(({ stint, tariff }) => ({
            contract: stint,
            month,
            tariff,
            ...spanIn(stint, month),
          })),
        ),
      );
      // An hour of any month can decide a line on the year's last invoice.
      const billed = await billedHours(sql, this.store.log, contracts, monthOf(from), `${yearOf(through)}-12`);
      const wanted = months.map((month) => ({ point, month }));
      const suspects = wanted.flatMap(await loadSuspects(sql, wanted));
      const shown = [own ? spanOfDays(own.from, own.through ?? NO_END) : span];
      return { metered, running, billed, suspects, shown, powersOf: await this.powers(sql, step, wanted, metered) };
    });

    const stretches = (test: (hour: Hour) => boolean): Stretch[] =>
      runsOfHours(span.first, span.end, (hour) => covers(shown, hour) && test(hour)).map(stretchOf);
    const today = firstHourOf(dayAt(this.store.clock()));
    const perHour = step === 'hour' ? 1 : 4;
    const skipped = perHour * (span.first - spanOfMonth(monthOf(from)).first);
    const channels: LoadCurve['channels'] = {};
    for (const channel of CHANNELS) {
      const timeline = new Timeline(metered, channel);
      const needed = running.filter(
        ({ tariff, contract }) =>
          tariff.requiredChannels.includes(channel) && (contract.reactiveMetered || channel !== 'reactiveImport'),
      );
      if (timeline.end === timeline.first && needed.length === 0) continue;
      const isExpected = (hour: Hour): boolean => covers([timeline], hour) || (hour < today && covers(needed, hour));
      const highLoad = highLoadHours(running.filter(({ tariff }) => isImport(tariff.channel) === isImport(channel)));
      channels[channel] = {
        powers: powersOf(channel)
          .slice(skipped, skipped + perHour * hoursIn(span))
          .map((power, index) => (covers(shown, span.first + Math.floor(index / perHour)) ? power : null)),
        missing: stretches((hour) => !isWhole(timeline.stateAt(hour)) && isExpected(hour)),
        estimated: stretches((hour) => isEstimated(timeline.stateAt(hour))),
        suspect: suspects
          .filter(
            (suspect) => suspect.channel === channel && covers([span], suspect.hour) && covers(shown, suspect.hour),
          )
          .map(({ hour, check, text }) => ({ ...stretchOf({ first: hour, end: hour + 1 }), check, text })),
        highLoad: stretches((hour) => highLoad.has(hour)),
      };
    }
    return {
      start: hourText(span.first),
      minutes: step === 'hour' ? 60 : 15,
      channels,
      subscriptions: running.flatMap(subscriptionOf),
      billed: billed.filter(({ at }) => hourText(span.first) <= at && at < hourText(span.end)),
    };
  }

  /** The powers of whole months. Only hours are projected, so quarters come from each month's readings. */
  private async powers(
    sql: Sql,
    step: 'hour' | 'quarter',
    wanted: readonly PointMonth[],
    metered: readonly MeteredMonth[],
  ): Promise<(channel: Channel) => Powers> {
    if (step === 'hour') {
      const hoursOf = (month: Month): MeteredMonth['hours'] => metered.find((one) => one.month === month)?.hours ?? {};
      return (channel) => wanted.flatMap(({ month }) => hourlyPowers(month, hoursOf(month)[channel]));
    }
    const months: ((channel: Channel) => Powers)[] = [];
    for await (const [{ month }, ranking] of loadRankings(sql, readerOf(this.store.log), wanted)) {
      const byChannel = groupBy(countingValues(ranking), ({ channel }) => channel);
      months.push((channel) => quarterPowers(month, byChannel.get(channel) ?? [], ranking.parts.length));
    }
    return (channel) => months.flatMap((powersOf) => powersOf(channel));
  }
}
