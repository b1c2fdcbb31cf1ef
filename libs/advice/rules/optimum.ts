/** The subscription that would have cost least. This file only picks the candidates, and rating prices each. */
import { breathe, kiloText, memoized, unique } from '#basics';
import { breakpoints, overrunCounts, type Step } from './breakpoints';
import type { Subscription, WhatIf } from './what-if';

export const WATT = 1;
export const WHOLE_KW = 1000;

const LEAST_WATTS = 1000;
/** The most that a contract may state. */
const MOST_WATTS = 2_000_000_000;
/** More than a year's roundings to öre can move a cost off a straight line. */
const ROUNDING_SEK = 0.5;
/** Bounds the search on a cost that curves everywhere, as with a subscription times itself. */
const MAX_PROBES = 2000;

export function ascending(numbers: readonly number[]): number[] {
  return unique(numbers).sort((a, b) => a - b);
}

/** The steps with a lower count than all before them. */
function recordLows(items: readonly Step[]): Step[] {
  let lowest = Infinity;
  return items.filter(({ count }) => count < lowest && (lowest = count) >= 0);
}

/**
 * Between two breakpoints a cost is a straight line, so its least is at an end. A count of overruns adds steps to the line,
 * and a step can win only if it has a lower count than all on one side of it.
 */
async function candidates(whatIf: WhatIf, name: Subscription, stepWatts: number): Promise<WhatIf[]> {
  const at = memoized((watts: number) => whatIf.subscribing({ [name]: kiloText(watts) }));
  const steps = overrunCounts(whatIf, name, stepWatts);
  const around = (watts: number): number[] => [-1, 0, 1].map((by) => (Math.round(watts / stepWatts) + by) * stepWatts);
  const allowed = (watts: number): boolean => watts >= LEAST_WATTS && watts <= MOST_WATTS;
  const ends = ascending(
    [LEAST_WATTS, ...breakpoints(whatIf, name), steps.at(-1)?.watts ?? 0].flatMap(around).filter(allowed),
  );

  let probes = 0;
  /** Nested limits can bend the cost at a point that neither gives alone, so a stretch is halved until it is straight. */
  const hidden = async (low: number, high: number): Promise<number[]> => {
    await breathe();
    const middle = Math.floor((low + high) / 2 / stepWatts) * stepWatts;
    if (middle <= low || ++probes > MAX_PROBES) return [];
    const [a = 0, b = 0, c = 0] = [low, middle, high].map((watts) => at(watts).total.toNumber());
    const isStraight = Math.abs(a + ((c - a) * (middle - low)) / (high - low) - b) <= ROUNDING_SEK;
    return isStraight ? [] : [...(await hidden(low, middle)), middle, ...(await hidden(middle, high))];
  };
  const stepsIn = (low: number, high: number): number[] => {
    const inside = steps.filter(({ watts }) => watts > low && watts <= high);
    const lastOfEach = inside.map(({ count }, index) => ({
      count,
      watts: (inside[index + 1]?.watts ?? high + stepWatts) - stepWatts,
    }));
    const beforeFirst = inside[0] ? [inside[0].watts - stepWatts] : [];
    return [...beforeFirst, ...[...recordLows(inside), ...recordLows(lastOfEach.reverse())].map(({ watts }) => watts)];
  };
  const between: number[] = [];
  for (const [index, high] of ends.slice(1).entries())
    between.push(...(await (steps.length > 0 ? stepsIn : hidden)(ends[index] ?? high, high)));
  return ascending([...ends, ...between]).map(at);
}

/**
 * The cheapest terms that the tariff allows and `accepts` takes, and the lowest of those that cost the same. Two
 * subscriptions are improved in turn until neither can be.
 */
export async function cheapest(
  start: WhatIf,
  names: readonly Subscription[],
  stepWatts: number,
  accepts: (whatIf: WhatIf) => boolean = () => true,
): Promise<WhatIf | undefined> {
  let best: WhatIf | undefined;
  const unset = start.subscribing(Object.fromEntries(names.map((name) => [name, '1'])));
  for (let turn = 0, unimproved = 0; unimproved < names.length; turn++) {
    const name = names[turn % names.length] ?? 'subscribedKw';
    let found: WhatIf | undefined;
    for (const whatIf of await candidates(best ?? unset, name, stepWatts)) {
      if ((!found || whatIf.total.lt(found.total)) && whatIf.refusal === undefined && accepts(whatIf)) found = whatIf;
      await breathe();
    }
    unimproved = found && (!best || found.total.lt(best.total)) ? 1 : unimproved + 1;
    if (found && (!best || found.total.lte(best.total))) best = found;
  }
  return best;
}
