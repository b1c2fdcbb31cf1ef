/** Seeded points on a mix of tariffs, and their messages. */
import { type Entry, memoized, randomFrom } from '#basics';
import { addDays, type Day, DAY_MS, type Month } from '#calendar';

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

export function meterId(point: number): string {
  return `6970631${String(point).padStart(9, '0')}`;
}

/** Every point is registered with a capacity, so that each hour is validated. */
export function pointOf(point: number): object {
  return { id: pointId(point), gridArea: 'EXE', capacityKw: kwOf(point) };
}

export function installationOf(point: number): object {
  return {
    id: `I-${point}`,
    meter: meterId(point),
    meteringPoint: pointId(point),
    digits: 8,
    from: '2020-01-01T00:00:00+01:00',
  };
}

const kwOf = (point: number): number => MIX[point % MIX.length]?.kw ?? 0;

/** On the mix of tariffs, unless all are to have the same terms. `more` is added to either. */
export function contractsFor(points: number, terms?: object, first = 0, more: object = {}): Entry[] {
  return forPoints(
    points,
    (point) => {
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
          ...more,
        },
      };
    },
    first,
  );
}

export function daysFrom(first: Day, count: number): Day[] {
  return Array.from({ length: count }, (_, index) => addDays(first, index));
}

/** Making up values costs more than ingesting them, so points share this many series. Nothing measured can tell. */
const SERIES = 1000;

const channelsText = memoized((key: string): string => {
  const [series = 0, count = 0, perHour = 0] = key.split(' ').map(Number);
  const random = randomFrom(key);
  const kw = kwOf(series);
  const kwh = Array.from({ length: count }, (_, index) => {
    const hour = (index / perHour) % 24;
    return (kw / perHour) * (hour >= 7 && hour < 19 ? 1 : 0.4) * (0.6 + 0.4 * random());
  });
  const times = (factor: number): number[] => kwh.map((value) => Math.round(value * factor * 1000) / 1000);
  return JSON.stringify({ activeImport: times(1), reactiveImport: times(0.3) });
}, 2 * SERIES);

function message(point: number, start: string, count: number, perHour: 1 | 4, isRaw = false): Buffer {
  const owner = isRaw ? `"meterId":"${meterId(point)}"` : `"meteringPoint":"${pointId(point)}"`;
  const channels = channelsText(`${point % SERIES} ${count} ${perHour} ${start}`);
  const resolution = perHour === 4 ? 'PT15M' : 'PT1H';
  return Buffer.from(`{${owner},"start":"${start}+01:00","resolution":"${resolution}","channels":${channels}}`);
}

/** 96 quarters in two channels. */
export function dayMessage(point: number, day: Day, isRaw = false): Buffer {
  return message(point, `${day}T00:00:00`, 96, 4, isRaw);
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

/** Records are stamped as if their month had just ended, since Kafka deletes those with old stamps. */
const SENT_FROM_MS = Date.now() - 32 * DAY_MS;

/** A number from 0 up to 1 that looks random. */
function noise(point: number, quarter: number): number {
  return Math.abs(Math.sin(point * 12.9898 + quarter * 78.233) * 43_758.5453) % 1;
}

/** One value for a point, or one register of a meter. It is sent within a minute of the quarter's end. */
export function quarterRecord(
  point: number,
  quarter: number,
  isRaw: boolean,
  errorWh = 0,
): { key: string; value: Buffer; timestamp: string } {
  const startMs = Date.parse(`${FIRST_DAY}T00:00+01:00`) + quarter * 900_000;
  const [key, meanWh] = [isRaw ? meterId(point) : pointId(point), 150 * kwOf(point)];
  const wh = errorWh + Math.round(meanWh * ((isRaw ? 100_000 + quarter : 0.75) + noise(point, quarter) / 2));
  const [owner, lists] = isRaw ? ['meterId', 'registers'] : ['meteringPoint', 'channels'];
  const message = {
    [owner]: key,
    start: new Date(startMs).toISOString(),
    resolution: 'PT15M',
    [lists]: { activeImport: [wh / 1000] },
  };
  const timestamp = String(SENT_FROM_MS + quarter * 900_000 + Math.floor(60_000 * noise(quarter, point)));
  return { key, value: Buffer.from(JSON.stringify(message)), timestamp };
}

export function forPoints<T>(points: number, make: (point: number) => T, first = 0): T[] {
  return Array.from({ length: points }, (_, index) => make(first + index));
}
