import fc from 'fast-check';
import { openStore, startElnota } from '#elnota';
import { readStream } from '#event-store';
import { hoursFrom, JANUARY_MS } from '../../test/support/reading-events';
import { scratchPath } from '../../test/support/scratch';
import { monthsOfPoint } from './projections/hours-table';
import { MeteringModule } from './metering.module';
import { RecordReadings } from './record-readings';
import { RetractReadings } from './retract-readings';
import { receivedIn } from './rules/events';
import { encodeHours } from './rules/hours/hours-codec';
import type { Delivery } from './rules/reading';
import { SummarizeReadings } from './summarize-readings';

const caller = { actor: 'test' };
let elnota: Awaited<ReturnType<typeof startElnota>>;
beforeAll(async () => {
  elnota = await startElnota(await openStore({ store: scratchPath('elnota.db'), clock: Date.now }), [MeteringModule]);
});
afterAll(() => elnota.close());

function delivery(id: string, point: string, hour: number, activeImport: number[]): Delivery {
  return {
    id,
    receivedAtMs: 1,
    reading: { point, startMs: JANUARY_MS + hour * 3_600_000, minutes: 60, quality: 'measured', wh: { activeImport } },
  };
}
const record = (...deliveries: Delivery[]) => elnota.commands.execute(new RecordReadings(deliveries, caller));
const energyOf = async (point: string) =>
  (await elnota.queries.execute(new SummarizeReadings(point))).activeImport?.energy;

test('A, B, A is a history, and B delivered again is not', async () => {
  for (const [id, wh] of [
    ['1', 1000],
    ['2', 2000],
    ['3', 1000],
  ] as const)
    expect(await record(delivery(id, 'aba', 0, [wh]))).toBe(1);
  expect(await record(delivery('2', 'aba', 0, [2000]))).toBe(0);
  expect(await energyOf('aba')).toBe('1.000');
});

test('a delivery is known again far back in a stream, in each of its months, and from two writers at once', async () => {
  const deliveries = Array.from({ length: 744 }, (_, hour) => delivery(`k${hour}`, 'long', hour, [1, 1]));
  const counts = await Promise.all([record(...deliveries), record(...deliveries)]);
  expect(counts[0] + counts[1]).toBe(745);
  expect(await record(deliveries[0]!, deliveries[743]!, deliveries[300]!)).toBe(0);
});

test('a delivery of only a register counts once, and a retracted one does not come back', async () => {
  const { reading, ...rest } = delivery('r', 'back', 0, []);
  const register = {
    ...rest,
    reading: {
      ...reading,
      wh: {},
      registers: [{ channel: 'activeImport' as const, atMs: JANUARY_MS, wh: 5, constant: 1 }],
    },
  };
  await record(register, delivery('v', 'back', 0, [7]));
  await elnota.commands.execute(
    new RetractReadings({ point: 'back', from: '2025-01-01', through: '2025-01-01', reason: 'Wrong point' }, caller),
  );
  expect(await record(register, delivery('v', 'back', 0, [7]))).toBe(0);
  expect(await energyOf('back')).toBeUndefined();
});

test('however deliveries are batched and repeated, each is stored once, and the projection equals the fold', () => {
  let run = 0;
  const pool = fc.array(fc.tuple(fc.nat(5), fc.array(fc.nat(9), { minLength: 1, maxLength: 3 })), {
    minLength: 6,
    maxLength: 6,
  });
  return fc.assert(
    fc.asyncProperty(
      pool,
      fc.array(fc.array(fc.nat(5), { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 5 }),
      async (parts, batches) => {
        const point = `random-${run++}`;
        for (const batch of batches) {
          await record(...batch.map((index) => delivery(`d${index}`, point, ...parts[index]!)));
          await elnota.store.readModels.catchUp();
        }
        const events = await readStream(elnota.store.log, `readings-2025-01-${point}`);
        expect(events.flatMap(receivedIn)).toHaveLength(new Set(batches.flat()).size);
        const [month] = await elnota.store.read((sql) => monthsOfPoint(sql, point));
        expect(encodeHours(month!.hours)).toEqual(encodeHours(hoursFrom('2025-01', events, point)));
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});
