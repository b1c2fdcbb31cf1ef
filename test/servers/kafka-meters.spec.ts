/** A head-end that knows only its meters, through a real broker. The steel plant's year is from ../shared. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chunks } from '#basics';
import { valuesEvent } from '../../libs/messaging/rules/topics';
import { at, installation, scene, shop, values } from '../metering/scene';
import { diceFrom } from '../simulation/dice';
import { eventually, kafkaScene, ROOT, serve } from './kafka-support';

const STEEL = join(ROOT, '../shared/data/redated/steel-2025.csv');
const CHANNELS = ['activeImport', 'reactiveImport', 'reactiveExport'];
const QUARTER_MS = 900_000;
const CONTRACT = shop({
  tariff: 'kraftringen/hv-up-to-1000',
  preliminaryKw: 600,
  preliminaryWinterKw: 510,
  from: '2025-01-01',
  through: '2025-12-31',
  reactiveMetered: true,
});

/** The meter is swapped within the quarter from 10:15 on 11 June. Half of that quarter is each meter's. */
const SWAP_MS = Date.parse(at('06-11T10:15'));
const METERS = [
  { id: 'I-1', meter: 'M-305', constant: 40, digits: 6, from: '2020-01-01T00:00:00Z', until: at('06-11T10:22') },
  { id: 'I-2', meter: 'M-977', constant: 25, digits: 6, from: at('06-11T10:23') },
].map((terms) => installation(terms) as any);

/** A record for each register of each channel's meter, and the installations with their swap readings. */
function headEnd() {
  const rows = readFileSync(STEEL, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const records: { key: string; value: string }[] = [];
  // The old meter starts near the end of its six digits, so that it rolls over in January.
  let [meter, wh] = [METERS[0], CHANNELS.map(() => 999_000 * 40 * 1000)];
  const dials = () =>
    Object.fromEntries(
      CHANNELS.map((channel, index) => [channel, (wh[index]! % (1e9 * meter.constant)) / (1000 * meter.constant)]),
    );
  const read = (ms: number) => {
    const registers = Object.fromEntries(Object.entries(dials()).map(([channel, dial]) => [channel, [dial]]));
    const message = { meterId: meter.meter, start: new Date(ms).toISOString(), resolution: 'PT15M', registers };
    records.push({ key: meter.meter, value: JSON.stringify(message) });
  };
  const installations = [];
  read(Date.parse(rows[0]![0]!));
  for (const [start, ...kwh] of rows) {
    let used = kwh.map((value) => Math.round(Number(value) * 1000));
    if (Date.parse(start!) === SWAP_MS) {
      wh = wh.map((sum, index) => sum + (used[index]! >> 1));
      installations.push({ ...meter, closing: dials() });
      [meter, wh, used] = [METERS[1], CHANNELS.map(() => 5000), used.map((value) => value - (value >> 1))];
      installations.push({ ...meter, opening: dials() });
    }
    wh = wh.map((sum, index) => sum + used[index]!);
    read(Date.parse(start!) + QUARTER_MS);
  }
  return { records: diceFrom('a shuffled year').shuffled(records), installations };
}

/** What each period comes to on the invoices that stand. */
async function standing({ json }: ReturnType<typeof scene>) {
  const documents: any[] = await json('invoices', 'list');
  return documents
    .filter(({ kind, number }) => kind === 'invoice' && !documents.some(({ credits }) => credits === number))
    .map(({ period, lines, energy, total }) => ({ period, lines, energy, total }))
    .sort((a, b) => a.period.localeCompare(b.period));
}

it("gives the plain file's invoices for shuffled registers, a swap and a constant that is corrected afterwards", async () => {
  const [byFile, byKafka, kafka] = [scene(), scene(), kafkaScene()];
  for (const { put } of [byFile, byKafka]) await put('contracts', CONTRACT);
  await byFile.json('readings', 'import', STEEL, '--point', 'P');
  expect(await byFile.settle('2025-12')).toMatchObject({ issued: 12, held: [] });

  const { records, installations } = headEnd();
  await byKafka.put('meters', installations[0], { ...installations[1], constant: 1 });
  for (const some of chunks(records, 5000)) await kafka.send(some);
  const service = await serve({ ...kafka.env, ELNOTA_STORE: byKafka.store, ELNOTA_ROLES: 'ingest,project' });
  await eventually(async () => expect(await service.metric('ingested_records_total')).toBe(records.length), 300_000);
  expect(await service.stop()).toBe(0);
  expect(await byKafka.settle('2025-12')).toMatchObject({ issued: 12, held: [] });

  await byKafka.put('meters', ...installations);
  expect(await byKafka.settle('2025-12')).toMatchObject({ issued: 14, held: [] });
  expect((await byKafka.lastInvoice()).reason).toContain("Meter M-977's constant changed from 1 to 25");
  expect(await standing(byKafka)).toEqual(await standing(byFile));
  expect(await byKafka.json('meters', 'unknown')).toEqual([]);
  expect(await byKafka.json('verify')).toMatchObject({ ok: true });
}, 400_000);

it('publishes the days that change, and no other, if it is asked to', async () => {
  const [store, kafka] = [scene(), kafkaScene()];
  const env = { ...kafka.env, ELNOTA_STORE: store.store, ELNOTA_ROLES: 'project,publish' };
  await store.put('meters', installation({ constant: 40 }));
  await store.send(values('01-13T23:00', [1, 2], { meteringPoint: undefined, meterId: 'M-1' }));
  const silent = await serve(env);
  await silent.ready();
  await silent.stop();
  expect(await kafka.admin((admin) => admin.listTopics())).not.toContain(kafka.broker.nameOf('values'));

  await serve({ ...env, ELNOTA_KAFKA_PUBLISH_VALUES: 'true' });
  const expectDays = (...expected: string[]) =>
    eventually(async () => {
      const events = (await kafka.read('values')).map(({ value }) => valuesEvent.parse(JSON.parse(String(value))));
      const days = events.map(({ data }) => [
        data.meteringPoint,
        data.day,
        ...data.readings.map(({ channels }) => channels.activeImport),
      ]);
      expect(days.map((day) => day.join(' ')).sort()).toEqual(expected.sort());
    });
  const first = ['P 2025-01-13 40', 'P 2025-01-14 80'];
  await expectDays(...first);
  await store.json('rebuild');
  await store.send(values('01-13T23:00', [40, 81]));
  await expectDays(...first, 'P 2025-01-14 81');
  await store.retract('01-13T00:00', '01-14T00:00');
  await store.put('meters', installation({ meteringPoint: 'Q' }));
  await expectDays(...first, 'P 2025-01-14 81', 'P 2025-01-13', 'Q 2025-01-13 1', 'Q 2025-01-14 2');
});
