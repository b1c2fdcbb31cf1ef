/** Where in a stream the readings of some hours are. */

/** Successive events, by their first and last revision, and the hours of the month that their readings lie in. */
export type Stretch = [first: number, last: number, fromHour: number, untilHour: number];

/** A stream's stretches in order, as text. Most updates only add to the end, and then need not decode the rest. */
export type Stretches = string;

const decode = (text: string): Stretch => text.split(',').map(Number) as Stretch;

/** Notes the stream's next event. It joins the last stretch if the two together lie within `maxHours`. */
export function withEvent(
  stretches: Stretches,
  revision: number,
  [from, until]: readonly [number, number],
  maxHours: number,
): Stretches {
  const at = stretches.lastIndexOf(' ');
  if (at >= 0) {
    const [first, last, lastFrom, lastUntil] = decode(stretches.slice(at));
    const [joinedFrom, joinedUntil] = [Math.min(from, lastFrom), Math.max(until, lastUntil)];
    if (last === revision - 1 && joinedUntil - joinedFrom <= maxHours)
      return `${stretches.slice(0, at)} ${first},${revision},${joinedFrom},${joinedUntil}`;
  }
  return `${stretches} ${revision},${revision},${from},${until}`;
}

/** The ranges of revisions that hold all readings of these hours. */
export function revisionsOf(stretches: Stretches, from: number, until: number): [first: number, last: number][] {
  const ranges: [number, number][] = [];
  for (const [first, last, fromHour, untilHour] of stretches.split(' ').slice(1).map(decode)) {
    if (untilHour <= from || until <= fromHour) continue;
    const before = ranges.at(-1);
    if (before?.[1] === first - 1) before[1] = last;
    else ranges.push([first, last]);
  }
  return ranges;
}
