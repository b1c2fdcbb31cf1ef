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

const HOURLY_MEAN =
  /tim(mens |-| )?(medel|snitt)|(medel|snitt)\S* per timme|hourly (mean|average)|(mean|average) (per|of each) hour/i;
const MONTHLY_MEAN = /månad(s|ens )(-| )?(medel|snitt|genomsnitt)|(medel|snitt)\S* per månad|monthly (mean|average)/i;

const areasIn = (text: string): string[] =>
  unique([...text.matchAll(/\bSE ?([1-4])\b/g)].map(([, digit]) => `SE${digit}`));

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
  if (area !== undefined && (first === undefined || named.includes(area))) return area;
  if (first === undefined) throw unsupported('it follows the spot price, so name the bidding area, as in --area SE3');
  if (second !== undefined)
    throw unsupported(`its text names ${named.join(' and ')}, so choose, as in --tariff-area ${id}=${first}`);
  note(
    `its spot price is that of ${first}, which its text names${area ? `, and not of ${area}` : ''}; --tariff-area ${id}=AREA changes that`,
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
