import { gzipSync } from 'node:zlib';
import { cimBlock, cimXml, e66, QUARTERS, workbookParts, zipOf } from '../support/reading-files';
import { contract, january, served } from './served';

describe('readings', () => {
  const energy = async (api: Awaited<ReturnType<typeof served>>, point: string) =>
    (await api.ok(`GET /v1/points/${point}/summary`)).activeImport?.energy;

  it('count once per idempotency key, so a late retry does not undo a correction', async () => {
    let nowMs = Date.parse('2025-02-02');
    const api = await served({ clock: () => nowMs++ });
    const send = (kw: number, key?: string) =>
      api.call('POST /v1/readings', january('P', kw), { headers: key ? { 'idempotency-key': key } : {} });
    expect((await send(1, 'first')).body.files[0].outcome).toBe('imported');
    await send(2, 'second');
    expect((await send(1, 'first')).body.files[0].outcome).toBe('already-imported');
    expect((await send(3, 'first')).status).toBe(422);
    expect(await energy(api, 'P')).toBe('1488.000');
    await send(1);
    expect(await energy(api, 'P')).toBe('744.000');
  });

  it('are known by their content, whatever type they are sent as', async () => {
    const { ok } = await served();
    const quarters = ['00', '15', '30', '45'].map((minute) => [
      '735999100000000010',
      `2025-01-13T00:${minute}+01:00`,
      2,
    ]);
    const bodies = [
      e66(Array(4).fill('QTY+136:2')),
      cimXml(cimBlock(QUARTERS, Array(4).fill('2'))),
      zipOf(workbookParts({ Sheet: [['meteringPoint', 'start', 'activeImport kWh'], ...quarters] })),
    ];
    for (const body of bodies) {
      const { files } = await ok('POST /v1/readings', body, { headers: { 'content-type': 'application/json' } });
      expect(files).toMatchObject([{ outcome: 'imported', values: 4, energy: { activeImport: '8.000' } }]);
    }
  });

  it('come as a table with options, packed or not, and can be tried, estimated and retracted', async () => {
    const api = await served();
    const csv = 'time;value\n2025-01-01 00:00;1000\n2025-01-01 01:00;2000\n2025-01-01 03:00;4000\n';
    const line = 'POST /v1/readings?point=007&channel=activeImport&unit=Wh&timeZone=normal&stamp=start';
    const asCurlSends = { headers: { 'content-type': 'application/x-www-form-urlencoded' } };
    expect((await api.ok(`${line}&dryRun=true`, csv, asCurlSends)).files[0].outcome).toBe('dry-run');
    expect(await energy(api, '007')).toBeUndefined();
    await api.ok(line, gzipSync(csv), { headers: { 'content-encoding': 'gzip' } });
    expect(await energy(api, '007')).toBe('7.000');

    const span = { point: '007', from: '2025-01-01', through: '2025-01-01 04:00' };
    const gaps = await api.ok(`GET /v1/gaps?${new URLSearchParams(span)}`);
    expect(gaps).toMatchObject({ items: [{ from: '2025-01-01T01:00:00Z', hours: 1 }], next: null });
    await api.ok('POST /v1/estimates', span);
    expect(await energy(api, '007')).toBe('10.000');
    await api.ok('POST /v1/points/007/retractions', { from: span.from, through: '2025-01-01 01:00', reason: 'Wrong' });
    expect(await energy(api, '007')).toBe('9.000');
  });
});

it("takes a clerk from a held invoice to a corrected one, while a consumer's feed misses nothing", async () => {
  const { ok, call, cli } = await served();
  const settle = () => ok('POST /v1/settlements', { through: '2025-01' });
  const fed: any[] = [];
  let cursor = '';
  const follow = async () => {
    for (let more = true; more;) {
      const page = await ok(`GET /v1/documents?limit=1&after=${cursor}`);
      fed.push(...page.items);
      [cursor, more] = [page.cursor, page.next !== null];
    }
    return fed.length;
  };

  const table =
    'id;meteringPoint;tariff;customer.id;customer.name;business;from;subscribedKw\nC-1;P;skara/n3;K-1;Exempel AB;yes;2025-01-01;500';
  expect(await ok('POST /v1/contracts', table)).toMatchObject({ added: 1 });
  await ok('POST /v1/contracts', [contract('C-1', 'P')]);
  await ok('POST /v1/companies', [{ id: 'skara', name: 'Exempel Nät AB' }]);
  await ok('POST /v1/readings', january('P', 100, { quality: 'estimated' }));
  await ok('POST /v1/contracts/C-1/hold', { reason: 'The meter is being tested' });
  expect((await settle()).held).toMatchObject([{ reason: 'disputed' }]);
  await ok('POST /v1/contracts/C-1/release', { reason: 'It passed' });
  await settle();
  const [{ period, owed }] = (await ok('GET /v1/holds?reason=needs-approval')).items;
  expect((await call('POST /v1/approvals', { approvals: [{ contract: 'C-1', period, owed: 1 }] })).status).toBe(400);
  await ok('POST /v1/approvals', { approvals: [{ contract: 'C-1', period, owed }] });
  expect((await ok('GET /v1/settlements/preview?through=2025-01')).issued).toBe(1);
  expect(await follow()).toBe(0);
  await settle();
  expect([await follow(), fed[0].total]).toEqual([1, owed]);

  const ofPeriod = 'POST /v1/contracts/C-1/periods/2025-01';
  const outage = { description: 'Avbrottsersättning', amount: -1500, vatPercent: 0, reason: 'An outage' };
  const { line } = await ok(`${ofPeriod}/lines`, outage);
  await ok(`${ofPeriod}/waive`, { code: 'fixed', reason: 'Agreed' });
  expect((await ok('GET /v1/contracts/C-1')).periods).toMatchObject([{ waived: ['fixed'], manualLines: [{ line }] }]);
  await ok(`${ofPeriod}/unwaive`, { code: 'fixed', reason: 'Not agreed' });
  await ok(`${ofPeriod}/lines/${line}/remove`, { reason: 'Paid by other means' });
  expect((await settle()).issued).toBe(0);

  await ok('POST /v1/readings', january('P', 600));
  await settle();
  expect([await follow(), await follow()]).toEqual([3, 3]);
  expect(fed).toEqual(await cli.json('invoices', 'list'));
  expect(await ok(`GET /v1/documents/${fed[1].number}`)).toMatchObject({ credits: fed[0].number });
  expect(await ok('GET /v1/points/P/peaks')).toEqual(await cli.json('peaks', '--point', 'P'));

  await ok('POST /v1/notices/check');
  const open = 'GET /v1/notices?kind=overrun&open=true';
  const ids = (await ok(open)).items.map(({ id }: any) => id);
  expect(await ok('POST /v1/notices/acknowledge', { ids })).toEqual({ acknowledged: 1 });
  expect((await ok(open)).items).toEqual([]);
});

it('changes prices, tax and limits', async () => {
  const { ok, cli } = await served();
  await ok('POST /v1/tariffs/skara/n3/reprice', { from: '2026-01', prices: { fixed: 21000 } });
  expect((await ok('GET /v1/tariffs/skara/n3')).prices.fixed).toBe('21000');
  expect((await ok('GET /v1/tariffs/skara/n3?month=2025-12')).prices.fixed).not.toBe('21000');
  const file = (await ok('GET /v1/tariffs/skara/n3/file')).replace('21000', '22000');
  expect(await ok('POST /v1/tariffs', file)).toMatchObject([{ tariff: 'skara/n3', outcome: 'published' }]);
  expect(await ok('GET /v1/tariffs')).toEqual(await cli.json('tariffs', 'list'));
  expect(await ok('POST /v1/tariffs/update')).toEqual([]);

  const validPeriod = { fromIncluding: '2025-01-01', toExcluding: '2026-01-01' };
  const fee = { name: 'Avgift', validPeriod, price: { priceExVat: 1200, currency: 'SEK' }, pricedPeriod: 'P1Y' };
  const villa = { name: 'Villa', timeZone: 'Europe/Stockholm', validPeriod, fixedPrice: { components: [fee] } };
  const { published } = await ok('POST /v1/tariffs/eltariff?company=exempel', { tariffs: [villa] });
  expect(published).toMatchObject([{ tariff: 'exempel/villa', outcome: 'published' }]);

  await ok('PUT /v1/energy-tax/2031-01', { standard: 36.5 });
  expect((await ok('GET /v1/energy-tax')).at(-1)).toMatchObject({ from: '2031-01', standard: '36.5' });
  const spot = 'start,price\n2025-01-01T00:00+01:00,400\n2025-01-01T01:00+01:00,410\n';
  expect(await ok('POST /v1/spot-prices/SE3?unit=SEK/MWh', spot)).toMatchObject([{ missingQuarters: 742 * 4 }]);

  const limit = async (percent: number | null) => {
    await ok('PUT /v1/companies/skara/review-limit', { percent, reason: 'New meters' });
    return (await ok('GET /v1/companies')).find(({ id }: any) => id === 'skara').reviewLimitPercent;
  };
  expect([await limit(50), await limit(null)]).toEqual(['50', undefined]);
});
