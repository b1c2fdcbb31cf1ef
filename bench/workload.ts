/** Seeded points on a mix of tariffs, and their messages. */
import { type Entry, memoized, randomFrom } from '#basics';
import { addDays, type Day, type Month } from '#calendar';

export const FIRST_DAY: Day = '2025-01-01';
export const VALUES_A_DAY = 96 * 2;

/** Of every twenty points, twelve are on a fuse and eight on a power tariff, which is more work than a real grid's mix. */
const MIX: readonly { kw: number; terms: object }[] = [
  ...['16a-lgh', '16a', '16a', '16a', '20a', '20a', '20a', '25a', '25a', '35a', '50a', '63a'].map((fuse) => ({
    kw: 8,
    terms: { tariff: `gotene/${fuse}` },
  })),
  { kw: 120, terms: { tariff: 'gotene/eff04' } },
  { kw: 120, terms: { tariff: 'gotene/eff04' } },
  { kw: 500, terms: { tariff: 'gotene/nd10', subscribedKw: 520 } },
  { kw: 900, terms: { tariff: 'skara/n3', subscribedKw: 920 } },
  { kw: 900, terms: { tariff: 'skara/n3', subscribedKw: 700 } },
  { kw: 700, terms: { tariff: 'skanska-energi/hsp', subscribedKw: 720, subscribedWinterKw: 720 } },
  { kw: 1600, terms: { tariff: 'kraftringen/hv-over-1000', subscribedKw: 1650, preliminaryWinterKw: 1400 } },
  { kw: 600, terms: { tariff: 'kraftringen/hv-up-to-1000', preliminaryKw: 600, preliminaryWinterKw: 500 } },
];

export function pointId(point: number): string {
  return `7359991${String(point).padStart(11, '0')}`;
}

/** On the mix of tariffs, unless all are to have the same terms. */
export function contractsFor(points: number, terms?: object): Entry[] {
  return Array.from({ length: points }, (_, point) => {
    const customer = {
      id: `K-${point}`,
      name: `Exempel ${point} AB`,
      business: true,
      address: { street: `Exempelgatan ${point}`, postalCode: '123 45', city: 'Exempelstad' },
    };
    return {
      place: `item ${point + 1}`,
      value: {
        id: `C-${point}`,
        meteringPoint: pointId(point),
        customer,
        from: FIRST_DAY,
        ...(terms ?? MIX[point % MIX.length]?.terms),
      },
    };
  });
}

export function daysFrom(first: Day, count: number): Day[] {
  return Array.from({ length: count }, (_, index) => addDays(first, index));
}

/** Making up values costs more than ingesting them, so points share this many series. Nothing measured can tell. */
const SERIES = 1000;

const channelsText = memoized((key: string): string => {
  const [series = 0, count = 0, perHour = 0] = key.split(' ').map(Number);
  const random = randomFrom(key);
  const kw = MIX[series % MIX.length]?.kw ?? 0;
  const kwh = Array.from({ length: count }, (_, index) => {
    const hour = (index / perHour) % 24;
    return (kw / perHour) * (hour >= 7 && hour < 19 ? 1 : 0.4) * (0.6 + 0.4 * random());
  });
  const times = (factor: number): number[] => kwh.map((value) => Math.round(value * factor * 1000) / 1000);
  return JSON.stringify({ activeImport: times(1), reactiveImport: times(0.3) });
}, 2 * SERIES);

function message(point: number, start: string, count: number, perHour: 1 | 4): Buffer {
  const channels = channelsText(`${point % SERIES} ${count} ${perHour} ${start}`);
  const resolution = perHour === 4 ? 'PT15M' : 'PT1H';
  return Buffer.from(
    `{"meteringPoint":"${pointId(point)}","start":"${start}+01:00","resolution":"${resolution}","channels":${channels}}`,
  );
}

/** 96 quarters in two channels. */
export function dayMessage(point: number, day: Day): Buffer {
  return message(point, `${day}T00:00:00`, 96, 4);
}

/** The hours of a month of 31 days, in two channels. */
export function monthMessage(point: number, month: Month): Buffer {
  return message(point, `${month}-01T00:00:00`, 744, 1);
}

/** One value of one channel. */
export function valueMessage(point: number, quarter: number, kwh: number): Buffer {
  const start = new Date(Date.parse(`${FIRST_DAY}T00:00+01:00`) + quarter * 900_000).toISOString();
  return Buffer.from(
    JSON.stringify({ meteringPoint: pointId(point), start, resolution: 'PT15M', channels: { activeImport: [kwh] } }),
  );
}

export function forPoints<T>(points: number, make: (point: number) => T, first = 0): T[] {
  return Array.from({ length: points }, (_, index) => make(first + index));
}
