/** What a running service's users notice of an upgrade and of a new tariff, and what a rebuild does to the next run. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { addDays } from '#calendar';
import { withDatabase } from './postgres';
import { elnota, HeadEnd, type Service, until } from './processes';
import { costs, medians, prepareMonth, type Rig, type Row, seconds } from './rig';
import { dayMessage, forPoints, pointId } from './workload';

/** Ten times what a million meters send on average, with a message a day. */
const MESSAGES_A_SECOND = 120;
const TICK_MS = 500;
const PROBE = 'probe';

/** Sends an hour, and waits until it is the peak. */
async function probe(headEnd: HeadEnd, service: Service, kwh: number): Promise<void> {
  const message = {
    meteringPoint: PROBE,
    start: '2025-01-01T00:00:00+01:00',
    resolution: 'PT1H',
    channels: { activeImport: [kwh] },
  };
  await headEnd.send([{ key: PROBE, value: Buffer.from(JSON.stringify(message)) }]);
  const peaks = (): Promise<{ energy: string }[]> => service.api(`/points/${PROBE}/peaks`);
  await until('the peak', async () => Number((await peaks())[0]?.energy) === kwh, 50);
}

/** Gives the longest time that each of `trials` took, when it was repeated for as long as `work` went on under load. */
async function underLoad(
  headEnd: HeadEnd,
  points: number,
  work: () => Promise<unknown>,
  trials: readonly (() => Promise<unknown>)[],
): Promise<number[]> {
  let isOver = false;
  const load = async (): Promise<void> => {
    const record = (index: number): { key: string; value: Buffer } => ({
      key: pointId(index % points),
      value: dayMessage(index % points, addDays('2025-02-01', Math.floor(index / points))),
    });
    await headEnd.send(forPoints((MESSAGES_A_SECOND * TICK_MS) / 1000, record, headEnd.sent));
  };
  const longest = [...trials, load].map(async (trial) => {
    let most = 0;
    while (!isOver) most = Math.max(most, ...(await Promise.all([seconds(trial), sleep(TICK_MS, 0)])));
    return 1000 * most;
  });
  return (await Promise.all([...longest, work().then(() => Number((isOver = true)))])).slice(0, trials.length);
}

function prober(headEnd: HeadEnd, service: Service): () => Promise<void> {
  let kwh = 0;
  return () => probe(headEnd, service, ++kwh);
}

const preview = (service: Service): Promise<unknown> =>
  service.api('/settlements/preview?through=2025-01&contract=C-12');

/** A service of the new version starts beside one of the old, and builds what it lacks. */
async function upgradeOn({ sizes, note }: Rig, headEnd: HeadEnd, url: string): Promise<Row[]> {
  const points = 3 * sizes.points;
  await prepareMonth(url, points, note);
  const [old, db] = [await headEnd.serve(url, 'ingest,project,api'), new Client(url)];
  await db.connect();
  const versions = async (): Promise<number> => (await db.query('SELECT FROM projections')).rowCount ?? NaN;
  const [before, trials] = [await versions(), [prober(headEnd, old), () => preview(old)]];
  for (const trial of trials) await trial();
  let building = 0;
  const start = (): Promise<Service> =>
    headEnd.serve(url, 'project,api', ['--require', join(__dirname, 'changed-projection.js')]);
  const [delay = NaN, read = NaN] = await underLoad(
    headEnd,
    points,
    async () => (building = await seconds(start)),
    trials,
  );
  const rebuilt = (await versions().finally(() => db.end())) - before;
  return [
    {
      what: 'Projections rebuilt for a change to the hours',
      figure: rebuilt,
      unit: '',
      beside: { what: 'in all', figure: before },
    },
    { what: `Until the new version is ready, at ${points} points`, figure: building, unit: 's' },
    { what: 'Meanwhile, the longest from a record to its peak', figure: delay, unit: 'ms' },
    { what: "The longest for a contract's preview", figure: read, unit: 'ms', atMost: 1000 },
  ];
}

export function upgrade(rig: Rig, brokers: string, server: string): Promise<Row[]> {
  return withDatabase(server, (url) => HeadEnd.with(brokers, (headEnd) => upgradeOn(rig, headEnd, url)));
}

/** Every contract is on the tariff, and has a month that is measured again. */
export async function newTariff({ sizes: { manyPoints: points }, path, note }: Rig, brokers: string): Promise<Row[]> {
  await prepareMonth(path('tariff.db'), points, note, {
    tariff: 'gotene/eff04',
    subscribedKw: undefined,
    subscribedWinterKw: undefined,
    preliminaryKw: undefined,
    preliminaryWinterKw: undefined,
  });
  return HeadEnd.with(brokers, async (headEnd) => {
    const service = await headEnd.serve(path('tariff.db'), 'ingest,project,api');
    const trial = prober(headEnd, service);
    await trial();
    const [usual = NaN] = await underLoad(headEnd, points, () => sleep(3000), [trial]);
    let applying = 0;
    const reprice = async (): Promise<void> => {
      const version = { from: '2025-01', prices: { power: '60' } };
      applying = await seconds(() =>
        service.api('/tariffs/gotene/eff04/reprice', version).then(() => preview(service)),
      );
    };
    const [delay = NaN] = await underLoad(headEnd, points, reprice, [trial]);
    return [
      { what: `A new tariff version for ${points} contracts`, figure: applying, unit: 's' },
      { what: 'Meanwhile, the longest from a record to its peak', figure: delay, unit: 'ms', atMost: 1000 },
      { what: 'The same, before', figure: usual, unit: 'ms' },
    ];
  });
}

export async function runAfterRebuild({ sizes: { points }, path, note }: Rig): Promise<Row[]> {
  const store = path('rebuilt.db');
  await prepareMonth(store, points, note);
  const settle = async (): Promise<number> => (await elnota(store, ['settle', '--through', '2025-01'])).seconds;
  await settle();
  const rounds: number[][] = [];
  while (rounds.length < 3) rounds.push([await settle(), await elnota(store, ['rebuild']).then(settle)]);
  return [costs('The first run after a rebuild, with nothing new', 'ms', medians(rounds), 'an ordinary one', 1.3)];
}
