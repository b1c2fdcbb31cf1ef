import { AddManualLine, Waive } from '#invoicing';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { corrected, skara } from './stores';

async function billed(through: string, prepare: (desk: Awaited<ReturnType<typeof grid>>) => Promise<unknown>) {
  const desk = await grid();
  await prepare(desk);
  await desk.settle(through);
  const { json, run } = commandLine(desk.path);
  const { number } = (await desk.documents()).at(-1)!;
  return { number, json, run, line: async (code: string) => (await json('explain', number, code)).lines[0] };
}

test('puts the figures into the formula, and names the clause, the version, the hour and its message', async () => {
  const quarters = {
    meteringPoint: 'P',
    start: '2025-01-06T10:00:00+01:00',
    resolution: 'PT15M',
    registeredAt: '2025-02-01T00:00:00Z',
    meterId: 'M-7',
    channels: { activeImport: [100, 200, 300, 600.5] },
  };
  const { line, run, number } = await billed('2025-01', async (desk) => {
    desk.time.now = '2025-01-31T00:00:00Z';
    await desk.contracts(skara());
    await desk.steady('2025-01', '2025-01', { activeImport: 100 });
    await commandLine(desk.path).json('readings', 'import', scratchFile('peak.jsonl', quarters));
    desk.time.now = '2025-02-03T00:00:00Z';
  });
  expect(await line('overrun')).toMatchObject({
    formula: 'excess(P, S) × high-load-power',
    steps: ['excess(1 200.5, 1 000) × 104', '200.5 × 104', '20 852.00'],
    figures: [
      { name: 'P', value: '1200.5', meaning: 'the highest hour of activeImport' },
      { name: 'S', value: '1000' },
    ],
    clause: expect.any(String),
    reading: expect.any(String),
    version: { of: 'skara/n3', from: '2025-01', stream: 'prices' },
    hours: [
      {
        at: '2025-01-06T09:00:00Z',
        power: '1200.5',
        messages: [
          {
            file: expect.stringMatching(/peak\.jsonl$/),
            meterId: 'M-7',
            registeredAt: '2025-02-01T00:00:00Z',
            stream: 'readings-2025-01-P',
            revision: 1,
            values: ['100', '200', '300', '600.5'].map((energy) => ({ energy })),
          },
        ],
      },
    ],
  });
  expect(await line('energy-tax')).toMatchObject({
    steps: ['75 500.5 × 0.439', '33 144.72'],
    version: { of: 'energy tax', from: '2025-01' },
  });
  expect((await run('explain', number)).stdout).toContain('2025-01-06 10:00, 1 200.5 kW (100 + 200 + 300 + 600.5)');
});

test('shows the share of a year and of a month', async () => {
  const { line } = await billed('2025-02', async (desk) => {
    await desk.contracts(skara({ from: '2025-02-15' }));
    await desk.steady('2025-02', '2025-02', { activeImport: 100 });
  });
  expect((await line('fixed')).steps).toEqual(['round(20 265 × 2/12) − round(20 265 × 42/336)', '844.37']);
  expect((await line('high-load-power')).steps).toEqual(['100 × 104 × 14/28', '5 200.00']);
});

test("shows the months behind a year's figure, and each instalment of a settlement", async () => {
  const { line } = await billed('2025-12', async (desk) => {
    const terms = { from: '2025-11-01', subscribedKw: 1500, preliminaryWinterKw: 1400, reactiveMetered: false };
    await desk.contracts(contract('kraftringen/hv-over-1000', terms));
    await desk.steady('2025-11', '2025-11', { activeImport: 1600 });
    await desk.steady('2025-12', '2025-12', { activeImport: 1520 });
  });
  const settlement = await line('power-settlement');
  expect(settlement.steps).toEqual(['120 380.00 − 108 033.33', '12 346.67']);
  expect(settlement.instalments[1]).toEqual({
    month: '2025-12',
    due: 'round(1 560 × 463 × 12/12) − round(1 560 × 463 × 11/12) = 60 190.00',
    billed: 'round(1 400 × 463 × 12/12) − round(1 400 × 463 × 11/12) = 54 016.67',
  });
  expect(await line('overrun')).toMatchObject({
    steps: ['100 × 388', '38 800.00'],
    figures: expect.arrayContaining([
      expect.objectContaining({ name: 'P', month: '2025-11', value: '1600' }),
      expect.objectContaining({ name: 'P', month: '2025-12', value: '1520' }),
    ]),
  });
});

test('shows the condition of a line that has one', async () => {
  const { line } = await billed('2025-03', async (desk) => {
    const changes = [{ from: '2025-03-01', subscribedKw: 600 }];
    await desk.contracts(contract('gotene/nd10', { subscribedKw: 500, changes, reactiveMetered: false }));
    await desk.steady('2025-01', '2025-03', { activeImport: 100 });
  });
  expect((await line('change-fee')).condition).toMatch(/previous\(S\).*: .*600 != 500/);
});

test('says who waived a line or added one, and why', async () => {
  const about = { contract: 'C', period: '2025-01' };
  const { line, json, number } = await billed('2025-01', async (desk) => {
    await desk.contracts(skara());
    await desk.steady('2025-01', '2025-01', { activeImport: 100 });
    await desk.commands.execute(new Waive({ ...about, code: 'fixed', reason: 'Goodwill' }, { actor: 'anna' }));
    const manual = { ...about, description: 'Avbrott', amount: -1500, vatPercent: 0, reason: 'An outage' };
    await desk.commands.execute(new AddManualLine(manual, clerk));
  });
  expect(await line('manual')).toMatchObject({ amount: '-1500.00', added: { actor: 'clerk', reason: 'An outage' } });
  expect(await json('explain', number, 'fixed')).toMatchObject({
    lines: [],
    waived: [{ actor: 'anna', reason: 'Goodwill' }],
  });
});

test('explains an invoice by what was known then, and a credit note by the invoice that it credits', async () => {
  const { json } = await corrected();
  const [old, credit, replacement] = [
    await json('explain', 'SKARA-2', 'overrun'),
    await json('explain', 'SKARA-3', 'overrun'),
    await json('explain', 'SKARA-4', 'overrun'),
  ];
  expect(old.lines[0].steps[0]).toBe('excess(4 481, 1 000) × 104');
  expect(credit).toMatchObject({ credits: 'SKARA-2', lines: old.lines, reason: expect.stringContaining('4 481') });
  expect(replacement.lines[0].steps[0]).toBe('excess(1 448.1, 1 000) × 104');
});

test('refuses an unknown number, and a code that the document lacks', async () => {
  const { run } = await corrected();
  expect(await run('explain', 'SKARA-9')).toMatchObject({ status: 2, stderr: expect.stringContaining('no document') });
  expect(await run('explain', 'SKARA-1', 'overrun')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('SKARA-1 has no line "overrun": it has fixed, subscription'),
  });
});
