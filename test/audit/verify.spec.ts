import { existsSync } from 'node:fs';
import { findingText, Verify } from '#audit';
import { headOf, nextEvent } from '#event-store';
import { DocumentIssued } from '#invoicing';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { auditOf, corrected, dropReadModels, hashAnew, withSql } from './stores';

const FEBRUARY = "stream = 'readings-2025-02-P'";
const LEDGER = "stream = 'ledger-skara'";

async function findings(path: string, ...args: string[]): Promise<string[]> {
  const { status, stdout } = await commandLine(path).run('verify', '--json', ...args);
  const verified = JSON.parse(stdout);
  expect(status).toBe(verified.faults > 0 ? 3 : 0);
  return verified.findings.map(findingText);
}

test('a sound store passes, and its seal holds as the log grows', async () => {
  const desk = await corrected();
  const { seal, ...first } = await desk.json('verify');
  expect(first).toMatchObject({ ok: true, documents: 4, findings: [], earlierSealHolds: null });
  await desk.steady('2025-03', '2025-03', { activeImport: 100 });
  const { status, stdout } = await desk.run('verify', '--seal', seal);
  expect(status).toBe(0);
  expect(stdout).toContain('The log begins as it did');
  expect(stdout).not.toContain(seal);
});

test.each([
  [
    'an edited reading, and the invoice that it no longer gives',
    `UPDATE events SET data = replace(data, '4481000', '4482000') WHERE ${FEBRUARY}`,
    [
      /^readings-2025-02-P, event 1: does not match its hash/,
      /^ledger-skara, event 1: SKARA-2: high-load-power of 2025-02 is 466 024.00, and its inputs give 466 128.00/,
    ],
  ],
  [
    'another actor',
    `UPDATE events SET actor = 'someone' WHERE ${LEDGER} AND revision = 2`,
    [/^ledger-skara, event 2: does not match its hash/],
  ],
  [
    'another time',
    `UPDATE events SET recorded_at = '2020-01-01T00:00:00.000Z' WHERE stream = 'contracts'`,
    [/^contracts, event 0: does not match its hash: it was changed$/],
  ],
  [
    'an edited name',
    `UPDATE events SET data = replace(data, 'Exempel', 'Annat') WHERE stream = 'customer-K'`,
    [/^customer-K, event 0: does not match/],
  ],
  [
    'a document that is no longer JSON',
    `UPDATE events SET data = '{' WHERE ${LEDGER} AND revision = 3`,
    [/^ledger-skara, event 3: does not match/, /^ledger-skara, event 3: cannot be checked: an event is not JSON/],
  ],
  [
    'a document removed from the middle',
    `DELETE FROM events WHERE ${LEDGER} AND revision = 2`,
    [
      /^ledger-skara, event 2: is missing$/,
      /SKARA-4: SKARA-3 is missing before it/,
      /SKARA-4: bills what SKARA-2 bills/,
    ],
  ],
  [
    'the last document removed',
    `DELETE FROM events WHERE ${LEDGER} AND revision = 3`,
    [/^ledger-skara, event 3: is missing, though the read models know it/],
  ],
  [
    "a customer's stream removed",
    `DELETE FROM events WHERE stream = 'customer-K'`,
    [/^customer-K, event 0: is missing, though SKARA-1 refers to it/],
  ],
  [
    'two events of a stream that have changed places',
    `UPDATE events SET position = 1000 WHERE ${FEBRUARY} AND revision = 0`,
    [/^readings-2025-02-P, event 0: comes after event 2 in the log/],
  ],
])('names %s', async (_, change, expected) => {
  const { path } = await corrected();
  withSql(path, change);
  expect(await findings(path)).toEqual(expected.map((text) => expect.stringMatching(text)));
});

test('a whole stream that is gone is named by the documents that refer to it, with no read models left', async () => {
  const { path } = await corrected();
  withSql(path, "DELETE FROM events WHERE stream = 'readings-2025-01-P'");
  dropReadModels(path);
  expect(await findings(path)).toContain('readings-2025-01-P, event 0: is missing, though SKARA-1 refers to it');
});

test('readings that nothing has billed yet are missed by the read models', async () => {
  const desk = await corrected();
  await desk.steady('2025-03', '2025-04', { activeImport: 100 });
  await desk.store.readModels.catchUp();
  withSql(desk.path, "DELETE FROM events WHERE stream = 'readings-2025-03-P'");
  expect(await findings(desk.path)).toEqual([
    'readings-2025-03-P, event 0: is missing, though the read models know it',
  ]);
});

test('a notice that is gone is missed too', async () => {
  const desk = await corrected();
  await desk.json('notices', 'list');
  await desk.steady('2025-03', '2025-03', { activeImport: 100 });
  await desk.store.readModels.catchUp();
  withSql(desk.path, "DELETE FROM events WHERE stream = 'notices'");
  expect(await findings(desk.path)).toEqual([expect.stringMatching(/^notices, event \d+: is missing/)]);
});

test.each([
  ['cut short', `DELETE FROM events WHERE ${LEDGER} AND revision > 1`, /it has been cut short/],
  ['hashed anew', `UPDATE events SET actor = 'someone' WHERE ${LEDGER}`, /the log has been rewritten/],
  ['reordered between streams', "UPDATE events SET position = 1000 WHERE stream = 'contracts'", /rewritten/],
])('only a seal catches a log that is %s', async (_, change, text) => {
  const { path, json } = await corrected();
  const { seal } = await json('verify');
  withSql(path, change);
  hashAnew(path);
  expect(await findings(path)).toEqual([]);
  expect(await findings(path, '--seal', seal)).toEqual([expect.stringMatching(text)]);
});

test('a forged amount is caught without a seal, however it is hashed', async () => {
  const { path } = await corrected();
  withSql(path, `UPDATE events SET data = replace(data, '"1688.75"', '"1.75"') WHERE ${LEDGER} AND revision = 0`);
  hashAnew(path);
  expect(await findings(path)).toEqual([
    'ledger-skara, event 0: SKARA-1: fixed of 2025-01 is 1.75, and its inputs give 1 688.75',
  ]);
});

test('a difference from another version of the calculation is told, and is no fault', async () => {
  const { path, json } = await corrected();
  const older = `replace(replace(data, '"1688.75"', '"1688.70"'), '"calculation":', '"calculation":0,"was":')`;
  withSql(path, `UPDATE events SET data = ${older} WHERE ${LEDGER} AND revision = 0`);
  hashAnew(path);
  expect(await json('verify')).toMatchObject({ ok: true, otherCalculation: [{ document: 'SKARA-1' }] });
  expect(await json('replay', '--customer', 'K')).toMatchObject({
    agrees: true,
    checks: [{ verdict: 'other-calculation' }, { verdict: 'agrees' }, { verdict: 'agrees' }, { verdict: 'agrees' }],
  });
});

test.each([
  [2, 'SKARA-5: it credits SKARA-2, which did not stand'],
  [0, 'SKARA-5: bills what SKARA-1 bills'],
])('names document %i if it is issued a second time', async (revision, text) => {
  const { store, path } = await corrected();
  const [event] = await store.log.read('ledger-skara', revision, revision);
  const twin = DocumentIssued.draft({ ...DocumentIssued.read(event!), number: 'SKARA-5' });
  await store.log.append([nextEvent(await headOf(store.log, 'ledger-skara'), twin, store.stamp(clerk))]);
  expect(await findings(path)).toEqual([`ledger-skara, event 4: ${text}`]);
});

test('fixed instalments are held against the year before', async () => {
  const desk = await grid();
  const terms = { from: '2025-12-01', preliminaryKw: 1, preliminaryWinterKw: 1, reactiveMetered: false };
  await desk.contracts(contract('kraftringen/hv-up-to-1000', terms));
  await desk.steady('2025-12', '2026-01', { activeImport: 700 });
  await desk.settle('2026-01');
  const { queries } = await auditOf(desk.store);
  expect(await queries.execute(new Verify())).toMatchObject({ ok: true, documents: 2 });
  withSql(desk.path, `UPDATE events SET data = replace(data, '"lastY":"700"', '"lastY":"70"')`);
  expect(await findings(desk.path)).toContain(
    'ledger-kraftringen, event 1: the instalments of C for 2026: lastY is 70, and its inputs give 700',
  );
});

test('a mistyped path, an empty store and a garbled seal are refused', async () => {
  const { store, run } = commandLine();
  expect(await run('verify')).toMatchObject({ status: 2, stderr: expect.stringContaining('there is no store at') });
  expect(existsSync(store)).toBe(false);
  const empty = commandLine(scratchFile('empty.db', ''));
  expect(await empty.run('verify')).toMatchObject({ status: 2, stderr: expect.stringContaining('the store is empty') });
  expect(await empty.run('verify', '--seal', '12-abc')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('seal: must be a seal'),
  });
});
