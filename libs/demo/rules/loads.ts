/** Made-up load curves. A seed, a point and a month always give the same values. */
import { randomFrom } from '#basics';
import { HOUR_MS, hoursIn, type Month, spanOfMonth } from '#calendar';
import type { Reading } from '#metering/rules';

interface Moment {
  /** From 0 up to 24. */
  readonly hour: number;
  readonly isWeekday: boolean;
  /** 1 in mid-January and 0 in mid-July. */
  readonly winter: number;
  /** From 0 to 1, drifting over a day or two. */
  readonly weather: number;
}

function bell(hour: number, middle: number, width: number): number {
  return Math.exp(-(((hour - middle) / width) ** 2));
}

/** Each shape gives a share of the site's size. Below 0, the site feeds in. */
const SHAPES = {
  shifts: ({ hour, isWeekday, winter, weather }: Moment) =>
    (isWeekday && hour >= 6 && hour < 22 ? 0.66 + 0.2 * weather : 0.22) + 0.12 * winter,
  daytime: ({ hour, isWeekday, winter, weather }: Moment) =>
    0.12 + 0.12 * winter + (isWeekday ? (0.55 + 0.2 * weather) * bell(hour, 11.5, 4) : 0),
  cooling: ({ hour, isWeekday, winter, weather }: Moment) =>
    0.42 + 0.22 * (1 - winter) + 0.14 * weather + (isWeekday ? 0.2 : 0.08) * bell(hour, 14, 5),
  wind: ({ winter, weather }: Moment) => -Math.min(0.92, weather ** 2 * (0.9 + 0.6 * winter)),
  solarHome: ({ hour, winter, weather }: Moment) =>
    0.06 +
    0.3 * winter +
    0.2 * bell(hour, 7, 1) +
    0.35 * bell(hour, 18.5, 2) -
    (1 - 0.9 * winter) * weather * bell(hour, 12, 3.2),
};

export interface Load {
  readonly shape: keyof typeof SHAPES;
  readonly sizeKw: number;
  /** kVAr per kW, if reactive power is metered. */
  readonly reactiveShare?: number;
}

export function monthOfReadings(point: string, load: Load, month: Month, seed: string): Reading {
  const { shape, sizeKw, reactiveShare } = load;
  const random = randomFrom(`${seed} ${point} ${month}`);
  const span = spanOfMonth(month);
  let weather = 0.5;
  const netWh = Array.from({ length: 4 * hoursIn(span) }, (_, quarter) => {
    const time = new Date((span.first + 1 + quarter / 4) * HOUR_MS);
    const winter = (1 + Math.cos((2 * Math.PI * (time.getUTCMonth() + time.getUTCDate() / 31 - 0.5)) / 12)) / 2;
    weather = Math.min(1, Math.max(0, weather + 0.08 * (random() - 0.5)));
    const share = SHAPES[shape]({ hour: (quarter / 4) % 24, isWeekday: time.getUTCDay() % 6 !== 0, winter, weather });
    // One kW for a quarter of an hour is 250 Wh.
    return 250 * sizeKw * share * (0.93 + 0.14 * random());
  });
  const channel = (factor: number): number[] => netWh.map((wh) => Math.round(Math.max(0, wh * factor)));
  const wh: Reading['wh'] = {};
  if (shape !== 'wind') wh.activeImport = channel(1);
  if (shape === 'wind' || shape === 'solarHome') wh.activeExport = channel(-1);
  if (reactiveShare) wh.reactiveImport = channel(reactiveShare);
  return { point, startMs: span.first * HOUR_MS, minutes: 15, quality: 'measured', wh };
}
