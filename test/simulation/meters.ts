/** A point whose head-end knows only meters, and sends their registers. One meter is swapped for another within an hour. */
import { HOUR_MS, instantText, MINUTE_MS } from '#calendar';
import type { Dice } from './dice';
import type { Channel } from './model/price-sheets';
import { HOURS, type Message, type Point, SPAN } from './world';

export interface InstallationTerms {
  id: string;
  meter: string;
  meteringPoint: string;
  constant: number;
  from: string;
  until?: string;
  opening?: Partial<Record<Channel, number>>;
  closing?: Partial<Record<Channel, number>>;
}

const CONSTANTS = [40, 100, 250];

/** Each meter's registers come in a few messages that do not overlap, so the hours between two of them need both. */
function messagesOf(
  dice: Dice,
  meterId: string,
  first: number,
  dials: Record<string, (number | null)[]>,
  length: number,
) {
  const cuts = [0, dice.between(1, length - 1), length];
  return cuts.slice(1).map((end, at) => ({
    startMs: (SPAN.first + first + cuts[at]!) * HOUR_MS,
    minutes: 60 as const,
    quality: 'measured' as const,
    meterId,
    wh: {},
    dials: Object.fromEntries(Object.entries(dials).map(([channel, all]) => [channel, all.slice(cuts[at], end)])),
  }));
}

export function meteredPoint(
  dice: Dice,
  point: Point,
): { installations: InstallationTerms[]; readings: Omit<Message['reading'], 'registeredAtMs'>[] } {
  const channels: Channel[] = ['activeImport', 'reactiveImport', ...(point.feedIn ? (['activeExport'] as const) : [])];
  // As often as not the swap falls in a month's last hour, whose closing register is the next month's.
  const swap = dice.chance(0.5) ? 24 * dice.pick([30, 61, 92]) - 1 : dice.between(10, HOURS - 10);
  const at = (minutes: number) => instantText((SPAN.first + swap) * HOUR_MS + minutes * MINUTE_MS);
  const counter = (length: number) => {
    let dial = 1000 * dice.between(10, 9999);
    return Array.from({ length }, () => (dial += dice.between(2000, 4000)));
  };
  const [old, next] = [swap + 2, HOURS - swap + 1].map((length) =>
    Object.fromEntries(channels.map((channel) => [channel, counter(length)])),
  );
  const kwh = (take: (dials: number[]) => number | undefined, of: typeof old) =>
    Object.fromEntries(channels.map((channel) => [channel, take(of![channel]!)! / 1000]));
  const [closing, opening] = [kwh((dials) => dials.pop(), old), kwh((dials) => dials.shift(), next)];
  // A register that reads 0 takes the hours on both sides of it. Those periods stay held.
  if (dice.chance(0.2)) old!.activeImport![dice.between(2, swap - 2)] = 0;
  const installation = (meter: string) => ({
    id: `I-${meter}`,
    meter,
    meteringPoint: point.id,
    constant: dice.pick(CONSTANTS),
  });
  return {
    installations: [
      { ...installation('old'), from: '2020-01-01T00:00:00Z', until: at(23), closing },
      { ...installation('new'), from: at(31), opening },
    ],
    readings: [
      ...messagesOf(dice, 'old', 0, old!, swap + 1),
      ...messagesOf(dice, 'new', swap + 1, next!, HOURS - swap),
    ],
  };
}

/** The register of meters as it may stand for a while: with a wrong constant, or without a swap reading. */
export function misregistered(dice: Dice, installations: InstallationTerms[]): InstallationTerms[] {
  const wrong = dice.pick(installations);
  const change = dice.pick([
    { constant: dice.pick(CONSTANTS) },
    { opening: undefined, closing: undefined },
    { meteringPoint: 'elsewhere' },
  ]);
  return installations.map((installation) => (installation === wrong ? { ...installation, ...change } : installation));
}
