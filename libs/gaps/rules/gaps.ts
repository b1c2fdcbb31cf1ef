/** Which hours a point lacks, and which invoices wait for them. */
import { groupBy, indexBy, unique } from '#basics';
import { addMonths, HOUR_MS, type Month, monthAt, monthsBetween, type Span, spanOfDays, spanOfMonth } from '#calendar';
import {
  type Contract,
  endsYear,
  firstBilledMonth,
  NO_END,
  periodFrom,
  runsIn,
  spanIn,
  stintsIn,
} from '#contracts/rules';
import { type Channel, CHANNELS, type HoursOfMonth, isWhole, runsOfHours, Timeline } from '#metering/rules';
import type { PriceList, Tariff } from '#tariffs/rules';

interface HeldPeriod {
  readonly contract: string;
  readonly period: Month;
}

interface HoldingSpan extends Span {
  readonly holds: readonly HeldPeriod[];
}

/** Hours that a contract's invoices cannot do without. */
interface Need extends HoldingSpan {
  readonly channel: Channel;
}

export interface Gap extends Need {
  readonly point: string;
}

const monthsOf = ({ first, end }: Span): Month[] =>
  monthsBetween(monthAt(first * HOUR_MS), monthAt((end - 1) * HOUR_MS));
const overlap = (a: Span, b: Span): Span => ({ first: Math.max(a.first, b.first), end: Math.min(a.end, b.end) });
const isEmpty = ({ first, end }: Span): boolean => first >= end;

/**
 * The periods whose invoices need a month's hours: its own, the year's last if that has year-end lines, and those of the
 * next eleven months that look twelve months back. Such lines look at months before `billFrom` too.
 */
function periodsNeeding(contract: Contract, stint: Contract, prices: PriceList, month: Month): Month[] {
  const last = monthsBetween(month, `${month.slice(0, 4)}-12`).find((each) => endsYear(stint, each)) ?? month;
  const hasYearEnd = prices.get(stint.tariff, last).lines.some(({ yearEnd }) => yearEnd);
  const looksBack = (version?: Tariff): boolean => version?.reach.monthly === 'rolling-year';
  const later = prices.versionsOf(stint.tariff).some(looksBack) ? monthsBetween(month, addMonths(month, 11)) : [];
  const rolling = later.filter((each) => runsIn(stint, each) && looksBack(prices.find(stint.tariff, each)));
  const billed = [month, ...rolling, ...(hasYearEnd ? [last] : [])].filter(
    (each) => each >= firstBilledMonth(contract),
  );
  return unique(billed.flatMap((each) => periodFrom(contract, each) ?? []));
}

function needsOf(contract: Contract, prices: PriceList, asked: Span): Need[] {
  const since = { first: spanOfMonth(addMonths(firstBilledMonth(contract), -11)).first, end: Infinity };
  const span = overlap(overlap(asked, since), spanOfDays(contract.from, contract.through ?? NO_END));
  return (isEmpty(span) ? [] : monthsOf(span)).flatMap((month) =>
    stintsIn(contract, month, prices).flatMap(({ stint, tariff }) => {
      const own = overlap(span, spanIn(stint, month));
      const holds = periodsNeeding(contract, stint, prices, month).map((period) => ({ contract: contract.id, period }));
      return (holds.length === 0 || isEmpty(own) ? [] : tariff.requiredChannels)
        .filter((channel) => contract.reactiveMetered || channel !== 'reactiveImport')
        .map((channel) => ({ ...own, channel, holds }));
    }),
  );
}

/** Joins spans that overlap or touch. */
function merged(parts: readonly HoldingSpan[]): HoldingSpan[] {
  const spans: HoldingSpan[] = [];
  for (const part of parts.toSorted((a, b) => a.first - b.first)) {
    const last = spans.at(-1);
    if (!last || part.first > last.end) spans.push(part);
    else spans.splice(-1, 1, { ...last, end: Math.max(last.end, part.end), holds: [...last.holds, ...part.holds] });
  }
  return spans;
}

/** Each of them once, by period and then by contract. */
function distinct(holds: readonly HeldPeriod[]): HeldPeriod[] {
  const byKey = indexBy(holds, ({ period, contract }) => `${period} ${contract}`);
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, held]) => held);
}

interface PointFacts {
  readonly point: string;
  readonly months: readonly HoursOfMonth[];
  readonly contracts: readonly Contract[];
}

/** The missing hours that the point's contracts need or, if it has none, those between its first and last value. */
export function gapsOf({ point, months, contracts }: PointFacts, prices: PriceList, asked: Span): Gap[] {
  const running = contracts.filter(({ cancelled }) => !cancelled);
  const byChannel = groupBy(
    running.flatMap((contract) => needsOf(contract, prices, asked)),
    ({ channel }) => channel,
  );
  return CHANNELS.flatMap((channel) => {
    if (running.length > 0 && !byChannel.has(channel)) return [];
    const timeline = new Timeline(months, channel);
    const needs = byChannel.get(channel) ?? [{ ...overlap(timeline, asked), channel, holds: [] }];
    const parts = needs.flatMap(({ first, end, holds }) =>
      runsOfHours(first, end, (hour) => !isWhole(timeline.stateAt(hour))).map((run) => ({ ...run, holds })),
    );
    return merged(parts).map(({ first, end, holds }) => ({ point, channel, first, end, holds: distinct(holds) }));
  });
}
