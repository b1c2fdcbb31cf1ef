/** A real steel plant's year, from ../shared, through a real broker and a service that keeps being killed. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chunks, groupBy, randomFrom } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';
import { eventually, kafkaScene, ROOT, serve, services } from './kafka-support';

const STEEL = join(ROOT, '../shared/data/redated/steel-2025.csv');
const KILLS = 5;

const CONTRACTS = Object.entries({
  'skara/n3': { subscribedKw: 480 },
  'skanska-energi/hsp': { subscribedKw: 520, subscribedWinterKw: 500 },
  'kraftringen/hv-up-to-1000': { preliminaryKw: 600, preliminaryWinterKw: 510 },
  'gotene/eff04': {},
  'gotene/nd10': { subscribedKw: 500 },
}).map(([tariff, terms], index) => ({
  id: `C-${index}`,
  meteringPoint: `P-${index}`,
  customer: { id: `K-${index}`, name: 'Exempel Stål AB', business: true },
  tariff,
  from: '2025-01-01',
  through: '2025-12-31',
  ...terms,
}));

const random = randomFrom('a year of faults');

/** Seven quarters to a message, so that they straddle hours and months. Each may come up to a month out of turn. */
function headEnd() {
  const rows = readFileSync(STEEL, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const records: { at: number; key: string; value: string }[] = [];
  const broken = new Set<string>();
  for (const [index, some] of [...chunks(rows, 7)].entries()) {
    const column = (at: number) => some.map((row) => row[at]);
    const channels = { activeImport: column(1), reactiveImport: column(2), reactiveExport: column(3) };
    for (const { meteringPoint: key } of CONTRACTS) {
      const message = { meteringPoint: key, start: some[0]![0], resolution: 'PT15M', channels };
      const add = (value: string) => records.push({ at: index + 400 * random(), key, value });
      add(JSON.stringify(message));
      if (random() < 0.1) add(JSON.stringify(message));
      if (random() > 0.005) continue;
      // Were the good part of the second taken, it would be the year's peak.
      const bad =
        random() < 0.5
          ? JSON.stringify(message).slice(0, -9)
          : JSON.stringify({ ...message, channels: { activeImport: [9000, -1] } });
      add(bad);
      broken.add(bad);
    }
  }
  return { records: records.sort((a, b) => a.at - b.at).map(({ key, value }) => ({ key, value })), broken };
}

/** The order of numbers follows the order in which months became whole, and the day is whenever the test runs. */
function inSubstance(documents: any[]) {
  return documents
    .map((document) => ({ ...document, number: null, paymentReference: null, issuedOn: null, dueOn: null }))
    .sort((a, b) => `${a.contract} ${a.period}`.localeCompare(`${b.contract} ${b.period}`));
}

it('gives the invoices of a file import: none lost, none doubled, no gap in the numbers', async () => {
  const [byFile, byKafka, kafka] = [commandLine(), commandLine(), kafkaScene()];
  for (const cli of [byFile, byKafka]) await cli.json('contracts', 'import', scratchFile('contracts.json', CONTRACTS));
  for (const { meteringPoint } of CONTRACTS) await byFile.json('readings', 'import', STEEL, '--point', meteringPoint);
  expect(await byFile.json('settle', '--through', '2025-12')).toMatchObject({ issued: 60, held: [] });

  const { records, broken } = headEnd();
  const env = { ...kafka.env, ELNOTA_STORE: byKafka.store, ELNOTA_SETTLE_EVERY: '1s', ELNOTA_BACKLOG_WAIT: '0s' };
  const stretches = [...chunks(records, Math.ceil(records.length / (KILLS + 1)))];
  for (const [round, stretch] of stretches.slice(0, KILLS).entries()) {
    const service = await serve(env);
    await service.ready();
    const streaming = (async () => {
      for (const some of chunks(stretch, 100)) await kafka.send(some).then(() => sleep(40));
    })();
    if (round === 2) {
      await sleep(500);
      await services('restart', 'kafka');
      await service.ready();
    }
    await sleep(300 + 1500 * random());
    await service.stop('SIGKILL');
    await streaming;
  }
  const service = await serve(env);
  await kafka.send(stretches[KILLS]!);
  await eventually(async () => {
    for (const gauge of ['consumer_lag_records', 'held_invoices', 'unpublished_documents']) {
      expect([gauge, await service.metric(gauge)]).toEqual([gauge, 0]);
    }
    expect((await kafka.events('invoices')).length).toBeGreaterThanOrEqual(60);
  });
  expect(await service.stop()).toBe(0);
  expect(await byKafka.json('settle', '--through', '2025-12')).toMatchObject({ issued: 0, held: [] });

  const published = (await kafka.events('invoices')).map(({ data }) => data);
  const expected = await byFile.json('invoices', 'list');
  expect(inSubstance(published)).toEqual(inSubstance(expected));
  const numbers = (documents: any[]) => documents.map(({ number }) => number);
  expect(numbers(published).sort()).toEqual(numbers(expected).sort());
  const byContract = (documents: any[]) => groupBy(documents, ({ contract }) => contract);
  expect(byContract(published)).toEqual(byContract(await byKafka.json('invoices', 'list')));
  expect(new Set((await kafka.read('rejected')).map(({ value }) => String(value)))).toEqual(broken);
}, 400_000);
