/** Real responses, which are read in place. */
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';

const FOLDER = join(PACKAGE_ROOT, '../shared/formats/eltariff');

it.each([
  [
    'goteborg-energi-2025-2026.json',
    12,
    'hogspanning-10-kv',
    { fixed: '13200', transfer: '0.055', power: '57.9', reactive: '16.6' },
  ],
  ['tariffs-response-jamtkraft.json', 1, 'statisk-sakringstariff', { fixed: '4352', transfer: '0.6' }],
  ['tariffs-response_HEM.json', 3, 'prislista-20a-standard', { fixed: '372.73', transfer: '0.072' }],
])('publishes all of %s as ordinary tariffs', async (file, versions, name, prices) => {
  const { run, json } = commandLine();
  const { published, leftOut, notes } = await json('tariffs', 'import', join(FOLDER, file), '--company', 'x');
  expect([published.length, leftOut, notes]).toEqual([versions, [], []]);
  expect((await json('tariffs', 'show', `x/${name}`)).prices).toEqual(prices);

  const shown = [];
  for (const { tariff, from } of published) shown.push((await run('tariffs', 'show', tariff, '--month', from)).stdout);
  const again = await json('tariffs', 'publish', scratchFile('shown.yaml', shown.join('---\n')));
  expect(again.map(({ outcome }: any) => outcome)).toEqual(Array(versions).fill('unchanged'));
});

it('leaves out a tariff that uses holidays which its file does not list', async () => {
  const result = await commandLine().run(
    'tariffs',
    'import',
    join(FOLDER, 'tariffs-response_DE.json'),
    '--company',
    'x',
  );
  expect(result).toMatchObject({ status: 3, stdout: expect.stringContaining('no calendar pattern "holidays"') });
});
