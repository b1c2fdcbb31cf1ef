import { readFileSync } from 'node:fs';
import { scratchFile, scratchPath } from '../support/scratch';
import { at, installation, raw, registers, scene, values } from './scene';

async function filled() {
  const store = scene();
  await store.put('points', { id: 'P', gridArea: 'GOT' }, { id: 'MILL', gridArea: 'GOT', sumOf: ['P', '=Q'] });
  await store.put('meters', installation({ constant: 40 }));
  await store.send(
    registers(
      '01-31T22:00',
      [100, 100.25, 100.5, null, 101, null, null, null, 102],
      raw('M-1', { resolution: 'PT15M' }),
    ),
    values('02-01T00:00', [3, null, 0.001], { quality: 'estimated' }),
    values('01-31T23:00', [7], {
      meteringPoint: '=Q',
      quality: 'corrected',
      channels: { activeImport: [7], reactiveExport: [1] },
    }),
  );
  await store.put('outages', { id: 'O', meteringPoints: ['P'], from: at('02-01T01:00'), until: at('02-01T02:00') });
  return store;
}

it.each(['jsonl', 'csv'])('gives every value that counts as %s, which another store takes back', async (format) => {
  const [from, into] = [await filled(), scene()];
  const { stdout } = await from.run('readings', 'export', '--format', format);
  await into.json('readings', 'import', scratchFile('exported', stdout));
  expect(await into.counting()).toEqual([
    ...['31T22:00 10', '31T22:15 10', '31T22:30 10', '31T22:45 10', '31T23:00 40'],
    ...['01T00:00 3 estimated', '01T01:00 0', '01T02:00 0.001 estimated'],
  ]);
  for (const point of ['P', '=Q'])
    expect(await into.json('readings', 'summary', '--point', point)).toEqual(
      await from.json('readings', 'summary', '--point', point),
    );
  expect(await into.summary('MILL')).toBeUndefined();
  expect(stdout).not.toMatch(/^=/m);
});

it('selects by grid area and time, and writes to a file or as one JSON value', async () => {
  const { json, run, counting } = await filled();
  const span = ['--from', '2025-01-31 23:00', '--through', '2025-01-31'];
  expect(await json('readings', 'export', '--grid-area', 'GOT', ...span)).toMatchObject([
    {
      meteringPoint: 'P',
      start: '2025-01-31T22:00:00Z',
      resolution: 'PT1H',
      quality: 'measured',
      channels: { activeImport: [40] },
    },
  ]);
  expect(await counting('MILL')).toEqual(['31T23:00 47 estimated']);
  const file = scratchPath('values.jsonl');
  await run('readings', 'export', '--point', 'P', '--out', file);
  expect(readFileSync(file, 'utf8')).toBe((await run('readings', 'export', '--point', 'P')).stdout);
  for (const flags of [
    ['--point', 'nowhere'],
    ['--grid-area', 'XYZ'],
    ['--point', 'P', '--grid-area', 'GOT'],
  ])
    expect(await run('readings', 'export', ...flags)).toMatchObject({ status: 2, stdout: '' });
});
