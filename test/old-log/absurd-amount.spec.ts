/**
 * Version 0.1.0 wrote `absurd-amount.jsonl`. Its tariff raises the energy to the power of 20, so C-1's 1 kWh cost 1.60
 * and C-2's 1 000 kWh cost 1.6e60, with a VAT of `"4e+59.00"`.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { served } from '../api/served';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';

const LOG = join(__dirname, 'absurd-amount.jsonl');
const TOTAL = `2${'0'.repeat(60)}.00`;

const MENDED = `
company: prov
companyName: Prov Elnät AB
from: 2025-01
direction: consumption
tariffs: { t: { title: Prov } }
measures: { E: { take: energy, of: activeImport } }
prices: { transfer: 1.6 }
lines:
  transfer: { description: Överföring, quantity: E, unit: kWh }
`;

async function imported() {
  const cli = commandLine();
  await cli.json('log', 'import', LOG);
  return cli;
}

async function mended() {
  const cli = await imported();
  await cli.json('tariffs', 'publish', scratchFile('tariff.yaml', MENDED));
  expect(await cli.json('settle', '--through', '2025-01')).toMatchObject({ issued: 2, held: [], outdated: [] });
  return cli;
}

test('is projected and listed, and the log keeps its bytes', async () => {
  const { json, run } = await imported();
  await json('rebuild');
  expect(await json('contracts', 'list')).toHaveLength(2);
  expect(await json('invoices', 'list')).toMatchObject([
    { total: '2.55' },
    { total: TOTAL, vat: `4${'0'.repeat(59)}.00` },
  ]);
  expect(await run('invoices', 'show', 'PROV-2')).toMatchObject({ status: 0 });
  expect(await json('settle', '--through', '2025-01')).toMatchObject({ issued: 0 });

  const copy = scratchPath('copy.jsonl');
  await json('log', 'export', copy);
  expect(readFileSync(copy, 'utf8')).toContain('4e+59.00');
});

test('is credited and replaced once the tariff is mended, and the totals lose nothing', async () => {
  const cli = await mended();
  // 1 600 for the transfer and 439 in tax, with VAT.
  expect((await cli.json('invoices', 'list')).slice(2)).toMatchObject([
    { credits: 'PROV-2', total: `-${TOTAL}`, reason: "The tariff's terms changed." },
    { replaces: 'PROV-2', total: '2548.75' },
  ]);
  const { ok } = await served({ cli });
  expect((await ok('GET /v1/month-end?period=2025-01')).all).toMatchObject({ net: '2041.04', total: '2551.30' });
});

test('is no fault to `verify`, which tells it as the work of another calculation', async () => {
  for (const { json } of [await imported(), await mended()])
    expect(await json('verify')).toMatchObject({ ok: true, otherCalculation: [{ document: 'PROV-2' }] });
});

test('leaves the other amounts whole in the report and the books', async () => {
  const { json, run } = await mended();
  const month = ['--period', '2025-01', '--company', 'prov'];
  expect(JSON.stringify(await json('report', ...month))).toContain('"net":"2041.04","vat":"510.26","total":"2551.30"');
  // The correction is issued today, so it may be in another day's voucher than the invoice that it credits.
  const { stdout } = await run('books', ...month, '--per', 'day');
  const receivable = [...stdout.matchAll(/#TRANS 1510 \{\} (-?\d+)\.(\d\d)/g)].map(([, kr, ore]) => BigInt(kr! + ore!));
  expect(receivable.reduce((total, ore) => total + ore)).toBe(255130n);
});
