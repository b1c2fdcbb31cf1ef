/** What grows with the store, and what must not. The small and the large store take turns, so noise falls on both. */
import { Replay } from '#audit';
import type { Elnota } from '#elnota';
import { costs, ingest, ingestMonth, medians, openWithContracts, type Rig, type Row, seconds, settle } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, valueMessage } from './workload';

interface Sized {
  readonly elnota: Elnota;
  readonly points: number;
}

async function inTurn(stores: readonly Sized[], measure: (store: Sized) => Promise<number>): Promise<number[]> {
  const results: number[] = [];
  for (const store of stores) results.push(await measure(store));
  return results;
}

async function bothSizes({ sizes, path }: Rig): Promise<Sized[]> {
  const small = {
    points: sizes.manyPoints / 10,
    elnota: await openWithContracts(path('small.db'), sizes.manyPoints / 10),
  };
  return [small, { points: sizes.manyPoints, elnota: await openWithContracts(path('large.db'), sizes.manyPoints) }];
}

export async function manyPoints(rig: Rig): Promise<Row[]> {
  const stores = await bothSizes(rig);
  const days = daysFrom(FIRST_DAY, 3);
  let perMessage = [0, 0];
  for (const day of days) {
    rig.note(`${rig.sizes.manyPoints} points, ${day}`);
    const spent = await inTurn(stores, async ({ elnota, points }) => {
      const messages = forPoints(points, (point) => dayMessage(point, day));
      return (await seconds(() => ingest(elnota, messages))) / points / days.length;
    });
    perMessage = perMessage.map((cost, index) => cost + (spent[index] ?? NaN));
  }
  await Promise.all(stores.map(({ elnota }) => elnota.close()));
  return [costs(`A message at ${rig.sizes.manyPoints} points`, 'µs', perMessage, 'at a tenth of them', 1.3)];
}

const REPEATS = 40;

export async function largeMonthEnd(rig: Rig): Promise<Row[]> {
  const stores = await bothSizes(rig);
  for (const { elnota, points } of stores) await ingestMonth(elnota, points, rig.note);
  rig.note('month end');
  const perInvoice = await inTurn(
    stores,
    async ({ elnota, points }) => (await seconds(() => settle(elnota, '2025-01', points))) / points,
  );

  const [runs, replays]: [number[][], number[][]] = [[], []];
  for (let point = 0; point < REPEATS; point++) {
    for (const { elnota } of stores)
      await ingest(
        elnota,
        [0, 1, 2, 3].map((quarter) => valueMessage(point, quarter, 0)),
      );
    runs.push(await inTurn(stores, ({ elnota }) => seconds(() => settle(elnota, '2025-01', 2))));
    replays.push(await inTurn(stores, ({ elnota }) => seconds(() => elnota.queries.execute(new Replay(`K-${point}`)))));
  }
  await Promise.all(stores.map(({ elnota }) => elnota.close()));
  return [
    costs(`An invoice at ${rig.sizes.manyPoints} points`, 'µs', perInvoice, 'at a tenth of them', 1.3),
    costs('A run after one corrected hour', 'ms', medians(runs), 'in a store a tenth the size', 1.5),
    costs("One customer's replay", 'ms', medians(replays), 'in a store a tenth the size', 1.5),
  ];
}
