/** `elnota readings import` as a process, with a message for each point and day. */
import { rmSync } from 'node:fs';
import { elnota, writeLines } from './processes';
import { Floor, prepareStore, type Rig, type Row } from './rig';
import { dayMessage, daysFrom, FIRST_DAY, forPoints } from './workload';

export async function imports({ sizes: { points, days }, path, note }: Rig): Promise<Row[]> {
  const [all, floor] = [daysFrom(FIRST_DAY, days), new Floor(path('floor.db'))];
  const rows: Row[] = [];
  for (const isRaw of [false, true]) {
    const store = path(`import-${String(isRaw)}.db`);
    await prepareStore(store, points);
    const messageOf = (index: number): Buffer =>
      dayMessage(index % points, all[Math.floor(index / points)] ?? '', isRaw);
    const file = writeLines(path('readings.jsonl'), points * days, messageOf);
    for (const day of all) await floor.take(forPoints(points, (point) => dayMessage(point, day, isRaw)));
    note(`${points * days} messages`);
    // The second command finds nothing left to project, and its time counts too.
    const spent =
      (await elnota(store, ['readings', 'import', file])).seconds +
      (await elnota(store, ['rebuild', '--changed'])).seconds;
    rmSync(file);
    const what = `readings import${isRaw ? ', raw by meter' : ''}`;
    rows.push({ what, figure: (points * days) / spent, unit: 'messages/s', atLeast: 1 / 3 });
  }
  const beside = floor.finish();
  return rows.map((row) => ({ ...row, beside }));
}
