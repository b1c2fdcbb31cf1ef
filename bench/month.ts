/** A month on SQLite: ingestion, disk, month end, rebuild and verify. */
import { statSync } from 'node:fs';
import { Rebuild, Verify } from '#audit';
import { CALLER, expectCount, Floor, ingest, openWithContracts, type Rig, type Row, seconds, settle } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints, VALUES_A_DAY } from './workload';

export async function month({ sizes: { points }, path, note }: Rig): Promise<Row[]> {
  const elnota = await openWithContracts(path('month.db'), points);
  const floor = new Floor(path('floor.db'));
  const days = daysFrom(FIRST_DAY, 31);
  let spent = 0;
  for (const day of days) {
    note(`${points} points, ${day}`);
    const messages = forPoints(points, (point) => dayMessage(point, day));
    await floor.take(messages);
    spent += await seconds(() => ingest(elnota, messages));
  }
  const [beside, messages] = [floor.finish(), points * days.length];

  note('month end');
  const monthEnd = await seconds(() => settle(elnota, '2025-01', points));
  for (const db of [elnota.store.db, elnota.store.readModels.db]) await db.purge();
  const bytes = statSync(path('month.db')).size + statSync(path('month.db-models')).size;

  note('rebuild and verify');
  const events = Number(await elnota.store.readModels.position());
  const rebuild = await seconds(() => elnota.commands.execute(new Rebuild(CALLER)));
  const verify = await seconds(async () =>
    expectCount('faults', (await elnota.queries.execute(new Verify())).faults, 0),
  );

  await elnota.close();

  return [
    { what: 'Ingest into SQLite', figure: messages / spent, unit: 'messages/s', beside, atLeast: 1 / 3 },
    { what: 'Disk, log and read models', figure: bytes / (messages * VALUES_A_DAY), unit: 'bytes/value', atMost: 13 },
    { what: 'Month end', figure: points / monthEnd, unit: 'invoices/s', beside, atLeast: 1 / 10 },
    { what: 'Rebuild', figure: events / rebuild, unit: 'events/s' },
    { what: 'Verify', figure: events / verify, unit: 'events/s' },
  ];
}
