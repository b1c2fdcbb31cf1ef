/** A month end on hourly values and the next day's readings, in a usual store and in the largest. */
import { chunks } from '#basics';
import { elnota, HeadEnd, Watcher } from './processes';
import { costs, expectCount, prepareMonth, type Rig, type Row, seconds } from './rig';
import { dayMessage, forPoints, pointId } from './workload';

interface Measured {
  /** Seconds. */
  readonly perInvoice: number;
  readonly perMessage: number;
  readonly settleKb: number;
  readonly serveKb: number;
}

async function measure({ path, note }: Rig, headEnd: HeadEnd, points: number): Promise<Measured> {
  const store = path(`${points}.db`);
  note(`month end for ${points} points`);
  const idle = await elnota(store, ['rebuild', '--changed']);
  const run = await elnota(store, ['settle', '--through', '2025-01']);
  expectCount('documents', (run.json as { issued: number }).issued, points);

  note(`a day for ${points} points`);
  const [service, watcher] = [await headEnd.serve(store, 'ingest,project'), new Watcher(store)];
  await headEnd.whilePaused(async () => {
    for (const some of chunks(forPoints(points, Number), 10_000))
      await headEnd.send(some.map((point) => ({ key: pointId(point), value: dayMessage(point, '2025-02-01') })));
  });
  const perMessage = (await seconds(() => watcher.caughtUp(points))) / points;
  const serveKb = service.peakKb;
  watcher.close();
  await service.stop();
  return { perInvoice: (run.seconds - idle.seconds) / points, perMessage, settleKb: run.peakKb, serveKb };
}

export async function million(rig: Rig, brokers: string): Promise<Row[]> {
  const { points, mostPoints } = rig.sizes;
  for (const count of [mostPoints, points]) await prepareMonth(rig.path(`${count}.db`), count, rig.note);
  const run = (count: number): Promise<Measured> => HeadEnd.with(brokers, (headEnd) => measure(rig, headEnd, count));
  const [small, large] = [await run(points), await run(mostPoints)];
  const memory = (what: string, kb: number): Row => ({
    what: `Memory: ${what}`,
    figure: kb / 1024,
    unit: 'MB',
    atMost: 1000,
  });
  return [
    costs(`A message at ${mostPoints} points`, 'µs', [small.perMessage, large.perMessage], `at ${points}`, 1.3),
    costs(`An invoice at ${mostPoints} points`, 'µs', [small.perInvoice, large.perInvoice], `at ${points}`, 1.3),
    memory('serve', large.serveKb),
    memory('settle', large.settleKb),
  ];
}
