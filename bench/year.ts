/** The twelfth month of a store beside the first month of another. */
import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { addDays, firstDayOf, hoursIn, type Month, monthsBetween, spanOfMonth } from '#calendar';
import { type Elnota, PROJECTIONS, startElnota } from '#elnota';
import { connect, Store } from '#event-store';
import { InvoicingModule } from '#invoicing';
import { costs, ingest, medians, openWithContracts, type Rig, type Row, seconds, settle } from './rig';
import { dayMessage, daysFrom, forPoints } from './workload';

/** A month end of this size is over before its code is compiled, so it is repeated. */
const ROUNDS = 9;

function playDay(elnota: Elnota, points: number, day: string): Promise<number> {
  const messages = forPoints(points, (point) => dayMessage(point, day));
  return seconds(() => ingest(elnota, messages));
}

/** Seconds an invoice, on a copy of the store and on one thread, so that all of the work is counted. */
async function monthEnd(store: string, month: Month, points: number): Promise<number> {
  const copy = `${store}-copy`;
  for (const file of ['', '-models']) copyFileSync(store + file, copy + file);
  execFileSync('sync', [copy, `${copy}-models`]);
  const elnota = await startElnota(new Store(await connect({ store: copy }), Date.now, PROJECTIONS), [InvoicingModule]);
  return (await seconds(() => settle(elnota, month, points)).finally(() => elnota.close())) / points;
}

export async function year({ sizes: { yearPoints: points }, path, note }: Rig): Promise<Row[]> {
  const aged = await openWithContracts(path('aged.db'), points);
  for (const month of monthsBetween('2025-01', '2025-11')) {
    note(`${points} points, ${month}`);
    for (const day of daysFrom(firstDayOf(month), hoursIn(spanOfMonth(month)) / 24)) await playDay(aged, points, day);
    await settle(aged, month, points);
  }
  const fresh = await openWithContracts(path('fresh.db'), points);
  const days: number[][] = [];
  for (const day of daysFrom('2025-01-01', 31))
    days.push([
      (await playDay(fresh, points, day)) / points,
      (await playDay(aged, points, addDays(day, 334))) / points,
    ]);
  await Promise.all([aged.close(), fresh.close()]);

  note('month ends');
  const rounds: number[][] = [];
  while (rounds.length < ROUNDS)
    rounds.push([
      await monthEnd(path('fresh.db'), '2025-01', points),
      await monthEnd(path('aged.db'), '2025-12', points),
    ]);
  return [
    costs('A message in the twelfth month', 'µs', medians(days), 'in the first', 1.3),
    costs('An invoice in the twelfth month, with its year end', 'µs', medians(rounds), 'in the first', 1.3),
  ];
}
