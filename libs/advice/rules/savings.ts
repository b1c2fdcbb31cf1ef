/** What a customer could have done about a year's cost on one tariff. */
import { z } from 'zod';
import { breathe, type Decimal, inTurn, kiloText, money } from '#basics';
import type { Month } from '#calendar';
import { type Channel, isWhole } from '#metering/rules';
import { breakpoints } from './breakpoints';
import { ownHours } from './history';
import { ascending, cheapest, WATT, WHOLE_KW } from './optimum';
import { costSchema, sek, type Subscription, SUBSCRIPTIONS, type WhatIf } from './what-if';

/** The notice by which a tariff says that overruns are grounds to end the contract. */
const REPEATED_OVERRUNS = 'repeated-overruns';
const CURVE_STEPS = 24;
/** How many of the highest hours to cut. */
const SHAVED_HOURS = { year: [1, 10, 100], month: [1, 3, 10] };
const periods = z.enum(['year', 'month']);

const choiceSchema = costSchema.extend({
  saving: sek,
  warning: z.string().nullable().describe('Set if the overruns on these terms are grounds to end the contract.'),
});

const curveSchema = z
  .object({ parameter: z.enum(SUBSCRIPTIONS), points: z.array(z.object({ kw: z.string(), total: sek })) })
  .describe("The year's cost by one subscription, with the other at its best.");

const shaveSchema = z.object({
  hours: z.int().describe('So many of the highest hours are cut to the level of the next.'),
  per: periods,
  cutKw: z.string().describe('The deepest cut.'),
  movedKwh: z.string().describe('All the energy that would have to move.'),
  saving: sek,
  resubscribed: choiceSchema
    .pick({ terms: true, saving: true, warning: true })
    .nullable()
    .describe('The best subscription in whole kW for the shaved hours, and the whole saving with it.'),
});

export const savingsSchema = z.object({
  current: choiceSchema,
  best: choiceSchema.nullable().describe('To the watt. Null on a tariff without a subscription.'),
  bestWholeKw: choiceSchema.nullable(),
  bestWithoutWarning: choiceSchema.nullable().describe('In whole kW. Null unless one of the best has a warning.'),
  curves: z.array(curveSchema),
  reactive: z
    .object({ kvar: z.string(), saving: sek })
    .nullable()
    .describe('The least compensation that saves all that can be saved. Null if reactive power cost nothing.'),
  shaving: z.array(shaveSchema),
});

export type Choice = z.infer<typeof choiceSchema>;
export type Curve = z.infer<typeof curveSchema>;
type Shave = z.infer<typeof shaveSchema>;
type Savings = z.infer<typeof savingsSchema>;

function choiceOf(whatIf: WhatIf, cost: Decimal): Choice {
  const { subscribed: terms, total, lines } = whatIf;
  const warning = whatIf.notice(REPEATED_OVERRUNS) ?? null;
  return { terms, total: money(total), saving: money(cost.minus(total)), lines, warning };
}

/** The contract's whole hours in these months, in watts, highest first. */
function ranked({ history, contract }: WhatIf, months: readonly Month[], channel: Channel): number[] {
  return months
    .flatMap((month) => {
      const [hours, { from, until }] = [history.hoursIn(month, channel), ownHours(contract, month)];
      return [...(hours?.wh ?? [])].filter((_, at) => at >= from && at < until && isWhole(hours?.state[at] ?? 0));
    })
    .sort((a, b) => b - a);
}

const monthsOf = ({ ratedMonths }: WhatIf): Month[] => ratedMonths.map(({ month }) => month);

/** The curve has round, even steps, and also each point at which it bends. */
async function curveOf(best: WhatIf, current: WhatIf, parameter: Subscription): Promise<Curve> {
  const marks = [best, current].map(({ subscribed }) => Math.round(Number(subscribed[parameter]) * 1000));
  const [peak = 0] = ranked(best, monthsOf(best), best.tariff.channel);
  const [low, high] = [0.6 * Math.min(...marks, peak), 1.2 * Math.max(...marks, peak)];
  const rough = (high - low) / CURVE_STEPS;
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(rough, 1)));
  const step = magnitude * ([1, 2, 5].find((round) => round * magnitude >= rough) ?? 10);
  const even = Array.from({ length: CURVE_STEPS + 1 }, (_, index) => (Math.ceil(low / step) + index) * step);
  const all = ascending([...marks, ...even, ...breakpoints(best, parameter).map(Math.round)]);
  const points = await inTurn(all.filter((watts) => watts >= low && watts <= high).map(kiloText), (kw) => {
    const whatIf = best.subscribing({ [parameter]: kw });
    return whatIf.refusal === undefined ? [{ kw, total: money(whatIf.total) }] : [];
  });
  return { parameter, points: points.flat() };
}

async function compensated(current: WhatIf): Promise<Savings['reactive']> {
  const costWith = (kvar: number): Decimal =>
    current.onHistory(current.history.altered('reactiveImport', (power) => Math.max(0, power - 1000 * kvar))).total;
  const [peak = 0] = ranked(current, monthsOf(current), 'reactiveImport');
  // A quarter of an hour can have four times its hour's power.
  let [tooLittle, enough] = [0, Math.ceil((4 * peak) / 1000)];
  const least = costWith(enough);
  if (least.gte(current.total)) return null;
  while (enough - tooLittle > 1) {
    const middle = Math.floor((tooLittle + enough) / 2);
    if (costWith(middle).lte(least)) enough = middle;
    else tooLittle = middle;
    await breathe();
  }
  return { kvar: String(enough), saving: money(current.total.minus(least)) };
}

async function shaved(current: WhatIf, hours: number, per: Shave['per']): Promise<Shave> {
  const { channel } = current.tariff;
  const ceilings = new Map<Month, number>();
  const cuts = (per === 'year' ? [monthsOf(current)] : monthsOf(current).map((month) => [month])).flatMap((months) => {
    const powers = ranked(current, months, channel);
    const ceiling = powers[hours] ?? powers.at(-1) ?? 0;
    for (const month of months) ceilings.set(month, ceiling);
    return powers.slice(0, hours).map((watts) => watts - ceiling);
  });
  const whatIf = current.onHistory(
    current.history.altered(channel, (watts, month) => Math.min(watts, ceilings.get(month) ?? watts)),
  );
  const best = await cheapest(whatIf, whatIf.subscriptions, WHOLE_KW);
  const choice = best && choiceOf(best, current.total);
  return {
    hours,
    per,
    cutKw: kiloText(Math.max(0, ...cuts)),
    movedKwh: kiloText(cuts.reduce((total, wh) => total + wh, 0)),
    saving: money(current.total.minus(whatIf.total)),
    resubscribed: choice ? { terms: choice.terms, saving: choice.saving, warning: choice.warning } : null,
  };
}

export async function savingsOn(current: WhatIf): Promise<Savings> {
  const names = current.subscriptions;
  const choice = (whatIf: WhatIf | undefined): Choice | null => (whatIf ? choiceOf(whatIf, current.total) : null);
  const isSafe = (whatIf: WhatIf | undefined): boolean => whatIf?.notice(REPEATED_OVERRUNS) === undefined;
  const [best, whole] = await inTurn([WATT, WHOLE_KW], (step) => cheapest(current, names, step));
  const shaves = periods.options.flatMap((per) => SHAVED_HOURS[per].map((hours) => ({ hours, per })));
  return {
    current: choiceOf(current, current.total),
    best: choice(best),
    bestWholeKw: choice(whole),
    bestWithoutWarning: isSafe(best) && isSafe(whole) ? null : choice(await cheapest(current, names, WHOLE_KW, isSafe)),
    curves: best ? await inTurn(names, (name) => curveOf(best, current, name)) : [],
    reactive: await compensated(current),
    shaving: await inTurn(shaves, ({ hours, per }) => shaved(current, hours, per)),
  };
}
