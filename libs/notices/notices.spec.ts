import { commandLine } from '../../test/support/command-line';
import { scratchFile, scratchPath } from '../../test/support/scratch';

let now = 0;
const today = (day: string) => (now = Date.parse(`${day}T12:00+01:00`));
beforeEach(() => {
  today('2026-02-01');
  jest.spyOn(Date, 'now').mockImplementation(() => now);
});
afterEach(() => jest.restoreAllMocks());

const customer = { id: 'K', name: 'Exempel AB', business: true };
const contract = (tariff: string, terms = {}) => ({
  id: 'C',
  meteringPoint: 'P',
  tariff,
  customer,
  from: '2025-01-01',
  ...terms,
});

function scene() {
  const cli = commandLine(scratchPath('elnota.db'));
  return {
    ...cli,
    register: (...contracts: object[]) => cli.json('contracts', 'import', scratchFile('contracts.json', contracts)),
    meter(day: string, channels: Record<string, number[]>) {
      const message = { meteringPoint: 'P', start: `${day}T00:00+01:00`, resolution: 'PT1H', channels };
      return cli.json('readings', 'import', scratchFile('readings.jsonl', JSON.stringify(message)));
    },
    async notices(...filter: string[]) {
      // Most of these meters send a few hours and no more, so their silence is left out unless it is asked for.
      const all = await cli.json('notices', 'list', ...filter);
      const listed = all.filter(
        ({ kind }: any) => filter.includes(kind) || !['silent-meter', 'no-readings'].includes(kind),
      );
      return listed.map(({ kind, period, cost }: any) => [kind, period, cost].filter(Boolean).join(' '));
    },
  };
}

const flat = (hours: number, kwh: number) => Array(hours).fill(kwh);
const house = contract('gotene/16a', { id: 'H' });

it.each([
  // 104 × 30 kW.
  [contract('skara/n3', { subscribedKw: 200 }), { activeImport: [230] }, ['overrun 2025-01 3120.00']],
  [contract('skara/n3', { subscribedKw: 200 }), { activeImport: [200] }, []],
  [contract('skara/n3', { subscribedKw: 200 }), { reactiveExport: [1] }, ['reactive-feed-in 2025-01']],
  // Two occasions at 30 000.
  [
    contract('skara/prod-hsp', { subscribedKw: 100 }),
    { activeExport: [101, 0, 101] },
    ['overrun 2025-01 60000.00', 'repeated-overruns 2025-01'],
  ],
  // At the year's end: 2 × 388 × 10 kW, and 2 × 94 × 10 kW.
  [contract('gotene/nd10', { subscribedKw: 500 }), { activeImport: [510] }, ['overrun 2025-01 7760.00']],
  [
    contract('skanska-energi/hsp', { subscribedKw: 500, subscribedWinterKw: 400 }),
    { activeImport: [510] },
    ['overrun 2025-01 1880.00'],
  ],
  [contract('gotene/prod-large'), { reactiveExport: [1] }, ['reactive-feed-in 2025-01']],
  [contract('gotene/prod-lv-non-concession'), { reactiveExport: [1] }, []],
  [contract('gotene/prod-small'), { activeExport: [1501] }, ['above-tariff-limit 2025-01']],
  [contract('gotene/prod-micro'), { activeExport: [43.6] }, ['above-tariff-limit 2025-01']],
  [contract('gotene/prod-micro'), { activeExport: flat(8760, 2), activeImport: flat(8760, 1) }, ['net-exporter 2025']],
  [contract('gotene/16a-lgh'), { activeImport: flat(8760, 1) }, ['above-tariff-limit 2025']],
  [contract('gotene/eff04'), { activeImport: flat(744, 39) }, ['below-tariff-limit 2025-01']],
  [contract('gotene/eff04'), { activeImport: flat(743, 39) }, []],
  [
    contract('kraftringen/hv-up-to-1000', { preliminaryKw: 900, preliminaryWinterKw: 900 }),
    { activeImport: [1001] },
    ['above-tariff-limit 2025-01'],
  ],
])('case %#: what a tariff says of the readings', async (terms, channels, expected) => {
  today('2026-01-02');
  const { register, meter, notices } = scene();
  await register(terms, ...(terms.tariff === 'gotene/prod-micro' ? [house] : []));
  await meter('2025-01-01', channels);
  expect(await notices()).toEqual(expected);
});

it('gives a notice once, whenever the contract comes, and a late month can make a later one a repeat', async () => {
  const { register, meter, notices } = scene();
  await meter('2025-02-03', { activeImport: [210] });
  expect(await notices()).toEqual([]);
  await register(contract('skara/n3', { subscribedKw: 200 }));
  expect(await notices()).toEqual(['overrun 2025-02 1040.00']);
  await meter('2025-02-04', { activeImport: [250] });
  await meter('2025-01-07', { activeImport: [201] });
  expect(await notices()).toEqual(['overrun 2025-02 1040.00', 'overrun 2025-01 104.00', 'repeated-overruns 2025-02']);
});

it('keeps a notice open until it is acknowledged, and refuses an id that it does not know', async () => {
  const { register, meter, notices, json, run } = scene();
  await register(contract('skara/n3', { subscribedKw: 200 }));
  await meter('2025-01-07', { activeImport: [201], reactiveExport: [1] });
  const [{ id }] = await json('notices', 'list', '--kind', 'overrun', '--contract', 'C');
  expect(await run('notices', 'acknowledge', id, 'nothing')).toMatchObject({ status: 2 });
  expect(await json('notices', 'acknowledge', id)).toEqual({ acknowledged: 1 });
  expect(await json('notices', 'acknowledge', id)).toEqual({ acknowledged: 0 });
  expect(await notices('--open')).toEqual(['reactive-feed-in 2025-01']);
  expect((await json('notices', 'list', '--kind', 'overrun'))[0]).toMatchObject({ id, acknowledgedBy: 'clerk' });
});

it('notices a change registered after 30 November, but not an amendment that repeats one in time', async () => {
  const { register, notices } = scene();
  const terms = (subscribedKw: number, more = {}) =>
    contract('kraftringen/hv-over-1000', {
      subscribedKw: 1500,
      preliminaryWinterKw: 1400,
      changes: [{ from: '2026-01-01', subscribedKw }],
      ...more,
    });
  today('2025-11-30');
  await register(terms(1600));
  today('2025-12-01');
  await register(terms(1600, { through: '2027-12-31' }));
  expect(await notices()).toEqual([]);
  await register(terms(1700));
  expect(await notices()).toEqual(['late-change 2026-01']);
});

it("notices a consumer's final invoice that is not issued within six weeks", async () => {
  const { register, meter, notices, json } = scene();
  const consumer = { id: 'V', name: 'Exempel Exempelsson', business: false };
  const ended = { through: '2025-01-01', customer: consumer };
  await register(
    contract('gotene/16a', { ...ended, id: 'billed' }),
    contract('gotene/16a', { ...ended, id: 'held', meteringPoint: 'Q' }),
    contract('gotene/16a', { ...ended, id: 'business', meteringPoint: 'R', customer }),
  );
  today('2025-02-12');
  await meter('2025-01-01', { activeImport: flat(24, 1) });
  await json('settle', '--through', '2025-01');
  expect(await notices()).toEqual([]);
  today('2025-02-13');
  expect(await json('notices', 'list')).toMatchObject([{ kind: 'final-invoice-overdue', contract: 'held' }]);
});

it('expects no final invoice for a period that was settled without lines', async () => {
  const { register, meter, notices, json } = scene();
  const ended = { through: '2025-01-01', customer: { id: 'V', name: 'Exempel Exempelsson', business: false } };
  await register(contract('gotene/16a', { ...ended, id: 'H' }), contract('gotene/prod-micro', ended));
  await meter('2025-01-01', { activeImport: flat(24, 1), activeExport: flat(24, 0) });
  await json('settle', '--through', '2025-01');
  expect(await json('invoices', 'list')).toMatchObject([{ contract: 'H' }]);
  expect(await notices('--kind', 'final-invoice-overdue')).toEqual([]);
});

it('notices a final invoice that no run has come to', async () => {
  const { register, notices } = scene();
  const consumer = { id: 'V', name: 'Exempel Exempelsson', business: false };
  await register(contract('gotene/16a', { through: '2025-01-01', customer: consumer }));
  expect(await notices()).toEqual(['final-invoice-overdue 2025-01']);
});

it('notices that the energy tax table ends within 60 days', async () => {
  const { notices, json } = scene();
  await json('tax', 'set', '--from', '2040-01', '40');
  today('2040-11-01');
  expect(await notices()).toEqual([]);
  today('2040-11-02');
  expect(await notices()).toEqual(['energy-tax-ending 2041']);
});

it('notices a spike, a run of zeros and a meter gone silent', async () => {
  const { register, meter, notices } = scene();
  await register(house);
  today('2025-01-27');
  await meter('2025-01-01', { activeImport: [...flat(500, 2), 90, ...flat(99, 0)] });
  expect(await notices()).toEqual(['spike 2025-01', 'zeros 2025-01']);
  today('2025-01-30');
  expect(await notices('--kind', 'silent-meter')).toEqual(['silent-meter 2025-01']);
});
