import { money, sum } from '#basics';
import { type Elnota, openStore, startElnota } from '#elnota';
import { commandLine } from '../../test/support/command-line';
import { scratchFile } from '../../test/support/scratch';
import { DeskModule } from './desk.module';
import { loadCurveSchema, ShowLoadCurve } from './show-load-curve';
import { monthEndSchema, ShowMonthEnd } from './show-month-end';

const cli = commandLine();
let elnota: Elnota;

function deliver(meteringPoint: string, start: string, resolution: string, activeImport: unknown[], more = {}) {
  const message = { meteringPoint, start: `${start}:00+01:00`, resolution, channels: { activeImport }, ...more };
  return cli.json('readings', 'import', scratchFile('readings.jsonl', message));
}

const curve = (point: string, from: string, through: string, step?: 'hour' | 'quarter') =>
  elnota.queries.execute(new ShowLoadCurve(point, { from, through, step }));

beforeAll(async () => {
  const contract = (id: string, tariff: string, more = {}) => {
    const customer = { id: `K-${id}`, name: 'Exempel AB', business: true };
    return { id, meteringPoint: `P-${id}`, tariff, customer, from: '2025-01-01', reactiveMetered: false, ...more };
  };
  const contracts = [
    contract('A', 'skara/n3', { subscribedKw: 500, changes: [{ from: '2025-02-01', subscribedKw: 600 }] }),
    contract('B', 'gotene/16a'),
    contract('C', 'gotene/16a'),
  ];
  await cli.json('contracts', 'import', scratchFile('contracts.json', contracts));
  await deliver('P-A', '2025-01-01T00:00', 'PT1H', Array(744).fill(100));
  await deliver('P-B', '2025-01-01T00:00', 'PT1H', Array(744).fill(1));
  await cli.json('settle', '--through', '2025-01');
  // Tuesday 7 January, 10–11, turns out to be 700 kW, and the invoice is corrected.
  await deliver('P-A', '2025-01-07T10:00', 'PT15M', [100, 100, 100, 400], { registeredAt: new Date().toISOString() });
  await deliver('P-A', '2025-02-01T00:00', 'PT5M', [1, 2, 3, 1, null, 1]);
  await deliver('P-A', '2025-02-01T01:00', 'PT30M', [10, 20], { quality: 'estimated' });
  await cli.json('settle', '--through', '2025-01');
  elnota = await startElnota(await openStore({ store: cli.store, clock: Date.now }), [DeskModule]);
});

afterAll(() => elnota.close());

describe('month end', () => {
  it('totals a period’s documents by company', async () => {
    const overview = await elnota.queries.execute(new ShowMonthEnd('2025-01'));
    const documents = await cli.json('invoices', 'list');
    expect(monthEndSchema.parse(overview)).toEqual(overview);
    expect(overview).toMatchObject({
      period: '2025-01',
      companies: [
        // 2 817 × 31/365 = 239.25, 744 × 0.147 = 109.37 and 744 × 0.439 = 326.62
        { company: 'gotene', invoices: 1, creditNotes: 0, net: '675.24', vat: '168.81', total: '844.05', due: 0 },
        { company: 'skara', invoices: 2, creditNotes: 1, total: documents.at(-1).total, due: 0 },
      ],
      all: { invoices: 3, creditNotes: 1, total: money(sum(documents.map(({ total }: any) => total))) },
      held: [{ reason: 'missing-readings', count: 1 }],
      readings: { points: 2, pointsBefore: 0, lastReceivedAt: expect.stringMatching(/^\d{4}-/) },
    });
  });

  it('opens on the latest month that has readings, and counts what a run would look at', async () => {
    expect(await elnota.queries.execute(new ShowMonthEnd())).toMatchObject({
      period: '2025-02',
      all: { invoices: 0, total: '0.00', due: 3 },
      held: [{ count: 1 }],
      readings: { points: 1, pointsBefore: 2 },
    });
  });

  it('has the same totals after the read models are built again', async () => {
    const before = await elnota.queries.execute(new ShowMonthEnd('2025-01'));
    await elnota.store.readModels.reset();
    expect((await elnota.queries.execute(new ShowMonthEnd('2025-01'))).all).toEqual(before.all);
  });
});

describe('a load curve', () => {
  it('has the hours, the window without its holiday, and only the standing invoice’s peaks', async () => {
    const answer = await curve('P-A', '2025-01-06', '2025-01-07');
    expect(loadCurveSchema.parse(answer)).toEqual(answer);
    const { start, channels, billed } = answer;
    expect(start).toBe('2025-01-05T23:00:00Z');
    expect(Object.keys(channels)).toEqual(['activeImport']);
    expect(channels.activeImport?.powers).toEqual([...Array(34).fill(100), 700, ...Array(13).fill(100)]);
    expect(channels.activeImport?.highLoad).toEqual([{ from: '2025-01-07T05:00:00Z', until: '2025-01-07T21:00:00Z' }]);
    expect(billed).toMatchObject([
      { at: '2025-01-07T09:00:00Z', power: '700', code: 'high-load-power', amount: '72800.00' },
      { at: '2025-01-07T09:00:00Z', power: '700', code: 'overrun', amount: '20800.00' },
    ]);
  });

  it('gives quarters as power, whatever the resolution that was delivered', async () => {
    const peak = await curve('P-A', '2025-01-07', '2025-01-07', 'quarter');
    expect(peak.channels.activeImport?.powers.slice(39, 45)).toEqual([100, 400, 400, 400, 1600, 100]);
    const across = await curve('P-A', '2025-01-31', '2025-02-01', 'quarter');
    expect(across.channels.activeImport?.powers.slice(95, 105)).toEqual([
      100,
      24,
      null,
      null,
      null,
      20,
      20,
      40,
      40,
      null,
    ]);
  });

  it('marks gaps and estimates, and follows the subscription', async () => {
    const { channels, subscriptions } = await curve('P-A', '2025-01-31', '2025-02-01');
    expect(channels.activeImport).toMatchObject({
      estimated: [{ from: '2025-02-01T00:00:00Z', until: '2025-02-01T01:00:00Z' }],
      missing: [
        { from: '2025-01-31T23:00:00Z', until: '2025-02-01T00:00:00Z' },
        { from: '2025-02-01T01:00:00Z', until: '2025-02-01T23:00:00Z' },
      ],
    });
    expect(subscriptions.map(({ kw }) => kw)).toEqual(['500', '600']);
  });

  it('shows a point that has sent nothing as missing from its contract’s first day', async () => {
    const { channels } = await curve('P-C', '2024-12-31', '2025-01-01');
    expect(channels.activeImport?.missing).toEqual([{ from: '2024-12-31T23:00:00Z', until: '2025-01-01T23:00:00Z' }]);
  });

  it('shades a production tariff’s window on feed-in only', async () => {
    const customer = { id: 'K-B', name: 'Exempel AB', business: true };
    const solar = { id: 'D', meteringPoint: 'P-B', tariff: 'gotene/prod-micro', customer, from: '2025-01-01' };
    await cli.json('contracts', 'import', scratchFile('contracts.json', [solar]));
    const { channels } = await curve('P-B', '2025-01-07', '2025-01-07');
    expect([channels.activeImport?.highLoad.length, channels.activeExport?.highLoad.length]).toEqual([0, 1]);
  });

  it('refuses an unknown point and a range that is turned or too long', async () => {
    await expect(curve('P-X', '2025-01-01', '2025-01-01')).rejects.toThrow('there is no metering point "P-X"');
    await expect(curve('P-A', '2025-01-02', '2025-01-01')).rejects.toThrow('is before');
    await expect(curve('P-A', '2025-01-01', '2025-03-31', 'quarter')).rejects.toThrow('at most 62 days');
  });
});
