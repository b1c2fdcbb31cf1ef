/**
 * Calculation 1 wrote this log. Three contracts draw 100 kW, and 500 kW in one hour of November 2024, under a version
 * that measures no peak. Later versions bill 240 kr per kW of `yearMax(P)`, `previous(P)` and last year's `yearMax(P)`.
 */
import { join } from 'node:path';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';

async function upgraded() {
  const { json } = commandLine();
  await json('log', 'import', join(__dirname, 'calculation-1.jsonl'));
  const power = async (contract: string, period: string) => {
    const invoice = (await json('invoices', 'list', '--contract', contract)).findLast(
      (one: any) => one.period === period,
    );
    return invoice.lines.find(({ code }: any) => code === 'power')?.amount;
  };
  return { json, power };
}

const contractsOf = ({ outdated }: any) => outdated.map(({ contract }: any) => contract).sort();

it('reports what took earlier months to be 0, and corrects it on command', async () => {
  const { json, power } = await upgraded();
  expect(await json('verify')).toMatchObject({ ok: true, otherCalculations: 4 });
  const first = await json('settle', '--through', '2025-01');
  expect([first.issued, contractsOf(first)]).toEqual([0, ['last-year', 'monthly', 'year-end']]);

  expect(await json('settle', '--through', '2025-01', '--recalculate')).toMatchObject({ issued: 6, outdated: [] });
  expect(await power('year-end', '2024-12')).toBe('120000.00');
  expect(await power('monthly', '2024-12')).toBe('120000.00');
  expect(await power('last-year', '2025-01')).toBe('10000.00');
  expect(await json('verify')).toMatchObject({ ok: true });
});

it('gives the newer calculation as the reason, since no meter value has changed', async () => {
  const { json } = await upgraded();
  await json('settle', '--through', '2025-01', '--recalculate');
  const corrections = (await json('invoices', 'list')).slice(-6);
  expect(corrections.map(({ reason, reasonSv }: any) => [reason, reasonSv])).toEqual(
    Array(6).fill(['The calculation was corrected in a newer version.', 'Beräkningen har rättats i en nyare version.']),
  );
});

it('bills a new month on the right figure of last year, and leaves the old month for the command', async () => {
  const { json, power } = await upgraded();
  expect(await json('settle', '--through', '2025-02')).toMatchObject({ issued: 1 });
  expect(await power('last-year', '2025-02')).toBe('10000.00');
  expect(contractsOf(await json('settle', '--through', '2025-02', '--contract', 'last-year'))).toEqual(['last-year']);
  expect(await json('verify')).toMatchObject({ ok: true });
});

it('corrects such an invoice at once when one of its inputs changes', async () => {
  const { json, power } = await upgraded();
  const hour = { meteringPoint: 'monthly', start: '2024-12-10T10:00:00+01:00', resolution: 'PT1H' };
  await json('readings', 'import', scratchFile('new.jsonl', { ...hour, channels: { activeImport: [150] } }));
  expect(contractsOf(await json('settle', '--through', '2025-01'))).toEqual(['last-year', 'year-end']);
  expect(await power('monthly', '2024-12')).toBe('120000.00');
});
