/** `tariffs test`, and the examples that a tariff file carries. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';
import { SOUND } from './in-memory';

const filesIn = (...folder: string[]) =>
  readdirSync(join(PACKAGE_ROOT, ...folder)).map((name) => join(...folder, name));

test.each([...filesIn('data', 'tariffs'), ...filesIn('examples', 'tariffs')])(
  'each tariff of %s has examples that hold',
  async (file) => {
    expect(await commandLine().json('tariffs', 'test', join(PACKAGE_ROOT, file))).toMatchObject({
      ok: true,
      untested: [],
    });
  },
);

/** The tariff bills 10 kr for twice the peak between 06 and 22. The example stands on line 20. */
const withExample = (fields: string) =>
  scratchFile('t.yaml', `${SOUND}\nexamples:\n  one: { period: 2025-01, ${fields} }`);

test('an example takes a measure from its hours, unless it states it', async () => {
  const hours = 'hours: { activeImport: { every: 1, 2025-01-07T05: 9, 2025-01-07T06: 3 } }';
  for (const fields of [`${hours}, net: 60`, `${hours}, measures: { 2025-01: { P: 2.5 } }, lines: { power: 50 }`])
    expect(await commandLine().run('tariffs', 'test', withExample(fields))).toMatchObject({
      status: 0,
      stdout: '1 example of 1 came out as stated.\n',
    });
});

test.each([
  ['lines: { power: 0.01 }', 'power comes to 0.00, not 0.01'],
  ['held: missing-price', 'it is not held'],
  ['measures: { 2025-01: { P: 1 } }', 'it checks nothing: give lines, net or held'],
  ['lines: { effekt: 0 }', 'no line has the code "effekt"; there are power'],
  ['measures: { 2025-01: { X: 1 } }, net: 0', '"X" is not a measure that the tariff uses; it has P'],
  ['measures: { 2024-12: { P: 1 } }, net: 0', '2024-12 is not within the contract'],
  ['hours: { activeImport: { 2025-01-32T10: 1 } }, net: 0', '2025-01-32T10 is not within the contract'],
  ['contract: { subscribed: 1 }, net: 0', 'contract: subscribed: is not a known field'],
  [
    'contract: { billing: quarterly, from: 2025-01-01 }, net: 0',
    'contract: billing: exempel/t cannot be billed quarterly',
  ],
  ['contract: { from: 2025-02-01 }, net: 0', 'the contract has no invoice for 2025-01'],
])('%s fails, and keeps the file from being published', async (fields, fault) => {
  const [{ run, json }, file] = [commandLine(), withExample(fields)];
  const said = expect.stringContaining(`t.yaml:20: exempel/t: the example one: ${fault}`);
  expect(await run('tariffs', 'test', file)).toMatchObject({ status: 3, stdout: said });
  expect(await run('tariffs', 'publish', file)).toMatchObject({ status: 2, stderr: said });
  expect(await json('tariffs', 'list')).not.toContainEqual(expect.objectContaining({ id: 'exempel/t' }));
});

test.each([
  ['max(P, 0,5 * subscribedKw)', 'write 0.5 if it is one number'],
  ['rollingMax(12, P)', 'gives rollingMax a plain number'],
  ['yearMax(P, 3)', 'gives yearMax a plain number'],
  ['10 < P < 20', 'compares a comparison'],
  ['max(P,0,5) + yearSum(1) + yearMeanOfTop(3,P)', ''],
])('%s is valid, with the warning %j', async (formula, warning) => {
  const file = scratchFile('t.yaml', SOUND.replace('2 * P', formula));
  for (const command of ['test', 'publish'])
    expect(await commandLine().run('tariffs', command, file)).toMatchObject({
      status: 0,
      stderr: warning && expect.stringContaining(warning),
    });
});
