/** What grows with the store, and what must not. The small and the large store take turns, so noise falls on both. */
import { Replay } from '#audit/replay';
import { addDays, firstDayOf, hoursIn, type Month, monthsBetween, spanOfMonth } from '#calendar/normal-time';
import type { Elnota } from '#elnota/elnota';
import { ingest, openWithContracts, quantile, type Rig, type Row, seconds, settle } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, monthMessage, valueMessage } from './workload';

function costs(
  what: string,
  unit: string,
  [small = NaN, large = NaN]: readonly number[],
  beside: string,
  atMost: number,
): Row {
  const scale = unit === 'ms' ? 1e3 : 1e6;
  return { what, figure: large * scale, unit, beside: { what: beside, figure: small * scale }, atMost };
}

interface Sized {
  readonly elnota: Elnota;
  readonly points: number;
}

async function inTurn<T extends Sized>(
  stores: readonly T[],
  measure: (store: T) => Promise<number>,
): Promise<number[]> {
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
  for (const { elnota, points } of stores) {
    for (let first = 0; first < points; first += 1000) {
      rig.note(`a month of hours for ${first} of ${points} points`);
      await ingest(
        elnota,
        forPoints(Math.min(1000, points - first), (point) => monthMessage(point, '2025-01'), first),
      );
    }
  }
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
  const medians = (rounds: number[][]): number[] =>
    stores.map((_, index) =>
      quantile(
        rounds.map((round) => round[index] ?? NaN),
        0.5,
      ),
    );
  await Promise.all(stores.map(({ elnota }) => elnota.close()));
  return [
    costs(`An invoice at ${rig.sizes.manyPoints} points`, 'µs', perInvoice, 'at a tenth of them', 1.3),
    costs('A run after one corrected hour', 'ms', medians(runs), 'in a store a tenth the size', 1.5),
    costs("One customer's replay", 'ms', medians(replays), 'in a store a tenth the size', 1.5),
  ];
}

/** Seconds a message and an invoice in each store, of a month that they play day by day in turn. */
async function playMonths(
  stores: readonly (Sized & { month: Month })[],
): Promise<Record<'messages' | 'invoices', number[]>> {
  const messages = stores.map(() => 0);
  for (let index = 0; index < 31; index++) {
    for (const [at, { elnota, points, month }] of stores.entries()) {
      const [day, days] = [addDays(firstDayOf(month), index), hoursIn(spanOfMonth(month)) / 24];
      if (index >= days) continue;
      const sent = forPoints(points, (point) => dayMessage(point, day));
      messages[at] = (messages[at] ?? 0) + (await seconds(() => ingest(elnota, sent))) / points / days;
    }
  }
  const invoices = await inTurn(
    stores,
    async ({ elnota, points, month }) => (await seconds(() => settle(elnota, month, points))) / points,
  );
  return { messages, invoices };
}

export async function year({ sizes: { yearPoints: points }, path, note }: Rig): Promise<Row[]> {
  const elnota = await openWithContracts(path('aged.db'), points);
  for (const month of monthsBetween('2025-01', '2025-10')) {
    note(`${points} points, ${month}`);
    await playMonths([{ elnota, points, month }]);
  }
  const besideFirst = async (month: Month): ReturnType<typeof playMonths> => {
    const fresh = { elnota: await openWithContracts(path(`beside-${month}.db`), points), points, month: '2025-01' };
    return playMonths([fresh, { elnota, points, month }]).finally(() => fresh.elnota.close());
  };
  const [november, december] = [await besideFirst('2025-11'), await besideFirst('2025-12')];
  await elnota.close();
  return [
    costs('A message in the twelfth month', 'µs', december.messages, 'in the first', 1.3),
    costs('An invoice in the eleventh month', 'µs', november.invoices, 'in the first', 1.3),
    costs('An invoice in the twelfth month, with its year end', 'µs', december.invoices, 'in the first', 1.3),
  ];
}
