import { existsSync, readFileSync } from 'node:fs';
import { EraseCustomer } from '#archive';
import { commandLine } from '../support/command-line';
import { clerk, grid } from '../support/grid';
import { cutOffAt } from '../support/meddled';
import { scratchPath } from '../support/scratch';
import { auditOf, skara } from './stores';

const address = { street: 'Hemliga gatan 1', postalCode: '123 45', city: 'Exempelstad' };
const leaver = { id: 'K', name: 'Flyttat Exempel AB', business: true, address };

/** K had the point until 14 January 2025, under two names, and L from then on. Both are billed on 3 February. */
async function moved() {
  const desk = await grid();
  desk.time.now = '2025-02-03T09:00:00Z';
  const recipient = { reference: 'Hemliga Referensen', invoiceAddress: { ...address, careOf: 'Hemliga Ombudet' } };
  const first = skara({ through: '2025-01-14', customer: leaver, ...recipient });
  await desk.contracts(
    first,
    skara({ id: 'D', from: '2025-01-15', customer: { id: 'L', name: 'Kvar AB', business: true } }),
  );
  await desk.steady('2025-01', '2025-01', { activeImport: 100 });
  await desk.hours('2025-01-14T23', { activeImport: [7.5, 999] }, 'corrected');
  await desk.settle('2025-01');
  await desk.contracts({ ...first, customer: { ...leaver, name: 'Flyttat Igen AB' } });
  const { commands } = await auditOf(desk.store);
  return { ...commandLine(desk.path), ...desk, erase: (id = 'K') => commands.execute(new EraseCustomer(id, clerk)) };
}

const onDisk = (path: string) =>
  [path, `${path}-wal`].flatMap((file) => (existsSync(file) ? readFileSync(file, 'latin1') : [])).join('');

test("an export has the customer's details and documents, and only their own hours", async () => {
  const { json, run } = await moved();
  const data = await json('customers', 'export', 'K');
  expect(data).toMatchObject({
    detailsOverTime: [{ name: 'Flyttat Exempel AB', address }, { name: 'Flyttat Igen AB' }],
    documents: [{ number: 'SKARA-1' }],
    contracts: [{ id: 'C', hours: { length: 14 * 24 } }],
  });
  expect(data.contracts[0].hours.at(-1)).toEqual({
    at: '2025-01-14T22:00:00Z',
    activeImport: '7.5',
    estimated: ['activeImport'],
  });
  expect(JSON.stringify(data)).not.toMatch(/Kvar|"999"|clerk/);

  const out = scratchPath('K.json');
  await json('customers', 'export', 'K', '--out', out);
  expect(JSON.parse(readFileSync(out, 'utf8')).contracts).toEqual(data.contracts);
  expect(await run('customers', 'export', 'L', '--out', out)).toMatchObject({ status: 2 });
});

test('erasure is refused while a contract runs, and until seven whole calendar years have passed', async () => {
  const { erase, time } = await moved();
  time.now = '2032-12-31T22:59:59Z';
  await expect(erase()).rejects.toThrow(
    'SKARA-1 was issued on 2025-02-03 and must be kept for seven whole calendar years: erase from 2033-01-01',
  );
  time.now = '2032-12-31T23:00:00Z';
  await expect(erase('L')).rejects.toThrow('customer "L": the contract "D" has not ended');
  await expect(erase('X')).rejects.toThrow('there is no customer "X"');
  await expect(erase()).resolves.toEqual({ customer: 'K', erasedAt: '2032-12-31T23:00:00.000Z', addresses: [] });
});

test('erasure leaves no trace on disk, and breaks no hash, seal or amount', async () => {
  const { erase, time, json, path } = await moved();
  const [{ seal }, { balance }] = [await json('verify'), await json('replay', '--customer', 'K')];
  for (const detail of ['gatan', 'Referensen', 'Ombudet']) expect(onDisk(path)).toContain(`Hemliga ${detail}`);
  time.now = '2033-01-01T09:00:00Z';
  const erased = await erase();
  expect(onDisk(path)).not.toMatch(/flyttat|hemliga/i);
  expect(await json('verify', '--seal', seal)).toMatchObject({ ok: true, earlierSealHolds: true });
  await json('rebuild');
  const documents = await json('invoices', 'list');
  expect(documents).toMatchObject([{ buyer: { name: '(raderad)' } }, { buyer: { name: 'Kvar AB' } }]);
  expect(await json('replay', '--customer', 'K')).toMatchObject({ details: null, balance, documents: [documents[0]] });
  expect(await json('customers', 'erase', 'K')).toEqual(erased);
});

test.each([0, 1, 2, 3, 4])('an erasure that is cut off at write %i is completed by the next', async (write) => {
  const { erase, time, store, json, path } = await moved();
  time.now = '2033-01-01T09:00:00Z';
  const { commands } = await auditOf(cutOffAt(store, write + 1));
  const isCutOff = await commands.execute(new EraseCustomer('K', clerk)).then(
    () => false,
    () => true,
  );
  expect(isCutOff).toBe(write < 4);
  const { findings } = await json('verify');
  expect(findings).toMatchObject(write === 0 ? [{ fault: 'unfinished', stream: 'customer-K' }] : []);
  expect(JSON.stringify(await json('customers', 'export', 'K'))).not.toMatch(/Flyttat/);
  await erase();
  expect(onDisk(path)).not.toMatch(/flyttat|hemliga/i);
  expect(await json('verify')).toMatchObject({ ok: true });
});

test('a customer who comes back is known by their new details alone', async () => {
  const desk = await moved();
  desk.time.now = '2033-01-01T09:00:00Z';
  await desk.erase();
  await desk.contracts(skara({ id: 'E', meteringPoint: 'Q', customer: { id: 'K', name: 'Åter AB', business: true } }));
  expect(await desk.json('verify')).toMatchObject({ ok: true });
  expect(await desk.json('customers', 'export', 'K')).toMatchObject({
    detailsOverTime: [{ name: 'Åter AB' }],
    documents: [{ buyer: { name: '(raderad)' } }],
  });
});
