/** Which hours a point lacks, and which invoices wait for them. */
import { groupBy } from '#basics';
import { HOUR_MS, january, type Month, monthAt, monthsBetween, type Span, spanOfDays, spanOfMonth } from '#calendar';
import { type Contract, endsYear, firstBilledMonth, NO_END, periodFrom, spanIn } from '#contracts/rules';
import { type Channel, CHANNELS, isWhole } from '#metering/rules';
import type { PriceList } from '#tariffs/rules';
import { type HoursOfMonth, runsIn, Timeline } from './timeline';

export interface Held {
  readonly contract: string;
  readonly period: Month;
}

export interface Gap extends Span {
  readonly point: string;
  readonly channel: Channel;
  readonly holds: readonly Held[];
}

/** Hours that a contract's invoices cannot do without. */
interface Need extends Span {
  readonly channel: Channel;
  readonly holds: readonly Held[];
}

const monthsOf = ({ first, end }: Span): Month[] =>
  monthsBetween(monthAt(first * HOUR_MS), monthAt((end - 1) * HOUR_MS));
const overlap = (a: Span, b: Span): Span => ({ first: Math.max(a.first, b.first), end: Math.min(a.end, b.end) });
const isEmpty = ({ first, end }: Span): boolean => first >= end;

/** A month's own invoice, and the year's last if that has year-end lines, which look at months before `billFrom` too. */
function periodsNeeding(contract: Contract, prices: PriceList, month: Month): Month[] {
  const last = monthsBetween(month, `${month.slice(0, 4)}-12`).find((each) => endsYear(contract, each)) ?? month;
  const hasYearEnd = prices.get(contract.tariff, last).lines.some(({ yearEnd }) => yearEnd);
  const billed = [month, ...(hasYearEnd ? [last] : [])].filter((each) => each >= firstBilledMonth(contract));
  return billed.flatMap((each) => periodFrom(contract, each) ?? []);
}

function needsOf(contract: Contract, prices: PriceList, window: Span): Need[] {
  const since = { first: spanOfMonth(january(firstBilledMonth(contract))).first, end: Infinity };
  const span = overlap(overlap(window, since), spanOfDays(contract.from, contract.through ?? NO_END));
  return (isEmpty(span) ? [] : monthsOf(span)).flatMap((month) => {
    const holds = periodsNeeding(contract, prices, month).map((period) => ({ contract: contract.id, period }));
    return prices
      .get(contract.tariff, month)
      .requiredChannels.filter(
        (channel) => holds.length > 0 && (contract.reactiveMetered || channel !== 'reactiveImport'),
      )
      .map((channel) => ({ ...overlap(span, spanIn(contract, month)), channel, holds }));
  });
}

export interface PointFacts {
  readonly point: string;
  readonly months: readonly HoursOfMonth[];
  readonly contracts: readonly Contract[];
}

/** The hours that the point's contracts need; or, for a point without one, the holes between its first and last value. */
export function gapsOf({ point, months, contracts }: PointFacts, prices: PriceList, window: Span): Gap[] {
  const running = contracts.filter(({ cancelled }) => !cancelled);
  const byChannel = groupBy(
    running.flatMap((contract) => needsOf(contract, prices, window)),
    ({ channel }) => channel,
  );
  return CHANNELS.flatMap((channel) => {
    if (running.length > 0 && !byChannel.has(channel)) return [];
    const line = new Timeline(months, channel);
    const needs = byChannel.get(channel) ?? [{ ...overlap(line, window), channel, holds: [] }];
    const gaps: { first: number; end: number; holds: Held[] }[] = [];
    const parts = needs.flatMap(({ first, end, holds }) =>
      runsIn(first, end, (hour) => !isWhole(line.stateAt(hour))).map((run) => ({ ...run, holds })),
    );
    for (const part of parts.sort((a, b) => a.first - b.first)) {
      const last = gaps.at(-1);
      if (last && part.first <= last.end)
        Object.assign(last, { end: Math.max(last.end, part.end), holds: [...last.holds, ...part.holds] });
      else gaps.push({ ...part, holds: [...part.holds] });
    }
    return gaps.map(({ first, end, holds }) => {
      const distinct = new Map(holds.map((held) => [`${held.period} ${held.contract}`, held]));
      return {
        point,
        channel,
        first,
        end,
        holds: [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, held]) => held),
      };
    });
  });
}
