/** The format has no field for a spot price's bidding area or for a mean, so companies say those in words. */
import { unique } from '#basics';
import type { UnnamedMeasure } from './fee';
import { unsupported } from './response';

interface SpotOptions {
  /** The area that the operator has given for this tariff. */
  readonly own?: string;
  /** The area for a tariff that names none. */
  readonly area?: string;
  readonly hourlySpotMean?: boolean;
}

const MEAN = 'medel|snitt|mean|average';
/** A mean and a length of time in one word, or within a few words of each other. */
const meanOver = (time: string): RegExp =>
  new RegExp(`(${time})[^.]{0,12}(${MEAN})|(${MEAN})[^.]{0,40}\\b(${time})`, 'i');
const [HOURLY_MEAN, MONTHLY_MEAN] = [meanOver('\\btim(?!e)|hour'), meanOver('månad|month')];

const areasIn = (text: string): string[] =>
  unique([...text.matchAll(/(?<![a-z])(?:SE|(?:el|pris)område) ?([1-4])(?!\d)/gi)].map(([, digit]) => `SE${digit}`));

/** `texts` are the component's and then the tariff's. The first that names any area decides. */
function areaFor(
  id: string,
  texts: readonly string[],
  { own, area }: SpotOptions,
  note: (text: string) => void,
): string {
  if (own !== undefined) return own;
  const named = texts.map(areasIn).find((areas) => areas.length > 0) ?? [];
  const [first, second] = named;
  const all = unique(texts.flatMap(areasIn));
  if (area !== undefined && (first === undefined || named.includes(area))) {
    if (all.length > 1)
      note(
        `its text names ${all.join(' and ')}, and its spot price is that of ${area}; --tariff-area ${id}=AREA changes that`,
      );
    return area;
  }
  if (first === undefined) throw unsupported('it follows the spot price, so name the bidding area, as in --area SE3');
  if (second !== undefined)
    throw unsupported(`its text names ${named.join(' and ')}, so choose, as in --tariff-area ${id}=${first}`);
  const others = unique([...all, area]).filter((other) => other && other !== first);
  note(
    `its spot price is that of ${first}, which its text names${others.length > 0 ? `, and not of ${others.join(' or ')}` : ''}; --tariff-area ${id}=AREA changes that`,
  );
  return first;
}

export function spotMeasure(
  id: string,
  texts: readonly string[],
  options: SpotOptions,
  note: (text: string) => void,
): UnnamedMeasure['how'] {
  const { hourlySpotMean } = options;
  if (!hourlySpotMean && texts.some((text) => HOURLY_MEAN.test(text)))
    note(
      "its description speaks of each hour's mean spot price, but it is billed quarter by quarter: import it with --hourly-spot-mean",
    );
  if (texts.some((text) => MONTHLY_MEAN.test(text)))
    note(
      "its description speaks of the month's mean spot price, which the import does not apply: write that with a spot-mean measure",
    );
  return { take: 'spot-value', area: areaFor(id, texts, options, note), minutes: hourlySpotMean ? 60 : undefined };
}
