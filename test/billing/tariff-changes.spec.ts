import { AuditModule, Explain, Verify } from '#audit';
import { ListContracts } from '#contracts';
import { startElnota } from '#elnota';
import { CheckNotices, ListNotices, NoticesModule } from '#notices';
import { RepriceTariffs } from '#tariffs';
import { clerk, contract, grid } from '../support/grid';

const to = (tariff: string, from: string, terms = {}) => ({ changes: [{ from, tariff, ...terms }] });
const linesOf = (document: any) =>
  document.lines.map((line: any) => [line.tariff, line.through, line.code, line.amount].join(' '));

it('bills the days before and after as contracts of their own, on one invoice', async () => {
  const g = await grid();
  await g.contracts(
    contract('gotene/eff04', { from: '2025-02-01', ...to('gotene/nd10', '2025-02-11', { subscribedKw: 200 }) }),
  );
  await g.steady('2025-02', '2025-02', { activeImport: 10, reactiveImport: 0 });
  await g.hours('2025-02-10T23', { activeImport: [140, 300] });
  await g.settle('2025-02');
  const [invoice] = await g.documents();
  expect(linesOf(invoice)).toEqual([
    // 9 000 × (41 − 31)/365, 2 530 kWh, and 57 × 140 × 10/28.
    'gotene/eff04 2025-02-10 fixed 246.58',
    'gotene/eff04 2025-02-10 transfer 371.91',
    'gotene/eff04 2025-02-10 power 2850.00',
    'gotene/eff04 2025-02-10 energy-tax 1110.67',
    // 21 000 and 388 × 200, each × (59 − 41)/365, and 4 610 kWh. The overrun waits for the year end.
    'gotene/nd10 2025-02-28 fixed 1035.62',
    'gotene/nd10 2025-02-28 transfer 368.80',
    'gotene/nd10 2025-02-28 subscription 3826.85',
    'gotene/nd10 2025-02-28 energy-tax 2023.79',
  ]);
  expect(invoice).toMatchObject({ tariff: 'gotene/nd10', yearEnd: false, energy: [{ kwh: '7140' }], vat: '2958.56' });

  const audit = await startElnota(g.store, [AuditModule]);
  expect((await audit.queries.execute(new Verify())).findings).toEqual([]);
  expect((await audit.queries.execute(new Explain(invoice!.number))).lines).toHaveLength(8);
});

it('corrects what a backdated change reaches, says why, and follows the prices of the new tariff', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a'));
  await g.steady('2025-01', '2025-02', { activeImport: 1 });
  await g.settle('2025-02');
  await g.contracts(contract('gotene/16a', to('gotene/25a', '2025-02-16')));
  expect((await g.settle('2025-02')).issued).toBe(2);
  expect((await g.documents()).at(-1)!.reasonSv).toMatch(/^Tariffen är .*25.* från och med 2025-02-16\.$/);
  expect((await g.queries.execute(new ListContracts({ tariff: 'gotene/25a' }))).items).toHaveLength(1);

  await g.commands.execute(
    new RepriceTariffs({ tariffs: ['gotene/25a'], from: '2025-01', prices: { transfer: 1 } }, clerk),
  );
  expect((await g.settle('2025-02')).issued).toBe(2);
  expect(await g.lines('2025-02')).toMatchObject({ transfer: '312.00' });
});

it("settles the old tariff's instalments on its last day, and starts the new one's from its own figures", async () => {
  const g = await grid();
  const terms = { subscribedKw: 900, preliminaryKw: 100, preliminaryWinterKw: 100, reactiveMetered: false };
  const change = to('kraftringen/hv-over-1000', '2026-02-01', { subscribedKw: 1200, preliminaryWinterKw: 1200 });
  await g.contracts(contract('kraftringen/hv-up-to-1000', { from: '2025-12-01', ...terms, ...change }));
  await g.steady('2025-12', '2025-12', { activeImport: 120 });
  await g.steady('2026-01', '2026-02', { activeImport: 240 });
  await g.settle('2026-02');
  // January goes by December's 120 kW, and is settled on its own 240: 463 × 120/12 each.
  expect(await g.lines('2026-01')).toMatchObject({ 'power-preliminary': '4630.00', 'power-settlement': '4630.00' });
  expect(await g.lines('2026-02')).toMatchObject({ 'power-preliminary': '46300.00' });
});

it.each([
  [to('skara/n3', '2025-02-16'), "skara/n3 is another company's"],
  [to('gotene/prod-lv', '2025-02-16'), 'gotene/prod-lv is for production'],
  [to('gotene/none', '2025-02-16'), 'there is no tariff'],
  [to('gotene/16a', '2025-02-16'), 'applies already'],
  [to('gotene/nd10', '2025-02-16'), 'subscribedKw: is missing, and gotene/nd10 uses it from 2025-02-16'],
  [to('gotene/25a', '2025-02-16', { energyTax: 'exempt' }), 'energyTax: changes only on the first of a month'],
  [{ ...to('gotene/eff04', '2025-02-16'), billing: 'bimonthly' }, 'gotene/eff04 cannot be billed bimonthly'],
])('refuses %j', async (terms, cause) => {
  await expect((await grid()).contracts(contract('gotene/16a', terms))).rejects.toThrow(cause);
});

describe('a contract that is older than its tariff', () => {
  const old = (terms: object) => contract('skara/n3', { from: '2019-05-01', subscribedKw: 100, ...terms });

  it.each([
    [{}, 'give billFrom'],
    [{ billFrom: '2024-12-01' }, 'billFrom: 2024-12-01 is before the first day of skara/n3'],
  ])('is refused with %j', async (terms, cause) => {
    await expect((await grid()).contracts(old(terms))).rejects.toThrow(cause);
  });

  it('may not overlap another, and is billed whatever was metered before the tariff', async () => {
    const g = await grid();
    await g.contracts(old({ billFrom: '2025-01-01' }));
    await expect(g.contracts(old({ id: 'D', from: '2025-06-01' }))).rejects.toThrow('overlaps C');
    await g.steady('2024-12', '2025-01', { activeImport: 1, reactiveImport: 0 });
    expect(await g.settle('2025-01')).toMatchObject({ issued: 1, held: [] });
    expect((await g.documents())[0]!.earlierEnergy).toEqual([{ month: '2024-12', kwh: '744', estimatedKwh: '0' }]);
  });

  it('gives a notice of a change to a month that another system billed', async () => {
    const g = await grid();
    await g.contracts(old({ billFrom: '2025-04-01' }));
    await g.contracts(old({ billFrom: '2025-04-01', changes: [{ from: '2025-02-01', subscribedKw: 220 }] }));
    const { commands, queries } = await startElnota(g.store, [NoticesModule]);
    await commands.execute(new CheckNotices(['tariffs'], clerk));
    // 120 kW × 163 kr × 2/12.
    expect((await queries.execute(new ListNotices({}))).items).toMatchObject([
      {
        kind: 'change-before-takeover',
        period: '2025-02',
        cost: '3260.00',
        text: expect.stringContaining('2025-02 to 2025-03'),
      },
    ]);
  });
});
