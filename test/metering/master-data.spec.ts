import { readFileSync } from 'node:fs';
import { served } from '../api/served';
import { commandLine } from '../support/command-line';
import { workbookParts, zipOf } from '../support/reading-files';
import { scratchFile, scratchPath } from '../support/scratch';
import { at, installation, raw, scene, shop, values } from './scene';

const address = { street: 'Verksgatan 1', postalCode: '533 30', city: 'Götene' };

it('reads points from a Swedish table as it does from JSON', async () => {
  const { json, put } = scene();
  const table = [
    'Mätpunkter 2025',
    'Anläggnings-ID;Adress;Postnummer;Ort;Nätområde;Säkring;Summa av;Anteckning',
    '735999100000000010;Verksgatan 1;533 30;Götene;GOT;20 A;;ny',
    'MILL;;;;;;735999100000000027, 735999100000000034;',
  ];
  const imported = await json('points', 'import', scratchFile('points.csv', Buffer.from(table.join('\r\n'), 'latin1')));
  expect(imported).toEqual({ added: 2, amended: 0, unchanged: 0, leftOut: ['the column "Anteckning"'] });
  const points = [
    { id: '735999100000000010', address, gridArea: 'GOT', fuseA: 20 },
    { id: 'MILL', sumOf: ['735999100000000027', '735999100000000034'] },
  ];
  expect(await put('points', ...points)).toMatchObject({ unchanged: 2 });
  expect(await json('points', 'list', '--grid-area', 'GOT')).toMatchObject([{ address, capacityKw: '13.8' }]);
});

it('reads installations and outages from tables, and asks which clock a summer time is on', async () => {
  const { json, refusal, put } = scene();
  const rows = [
    ['id', 'Mätarnummer', 'Mätpunkt', 'Konstant', 'Från', 'Till', 'Slutställning', 'closing.reactiveImport'],
    ['I-1', 'M-1', 'P', 40, '2025-01-01', '2025-06-14 10:23', 8123.4, 12],
  ];
  const book = zipOf(workbookParts({ Mätare: rows }));
  expect(await refusal('meters', book)).toContain(
    'row 2: "Till": "2025-06-14 10:23" may be on summer time or on normal time',
  );
  await json('meters', 'import', scratchFile('meters.xlsx', book), '--time-zone', 'Europe/Stockholm');
  const same = installation({
    constant: 40,
    until: at('06-14T09:23'),
    closing: { activeImport: 8123.4, reactiveImport: 12 },
  });
  expect(await put('meters', same)).toMatchObject({ unchanged: 1 });

  const outages =
    'Avbrott;Mätpunkt;Start;Slut\nO-1;P;2025-01-10 03:20;2025-01-10 09:00\nO-1;Q;2025-01-10 03:20;2025-01-11 05:40';
  expect(await json('outages', 'import', scratchFile('outages.csv', outages))).toMatchObject({ added: 2 });
  expect((await json('outages', 'list')).map(({ until }: any) => until)).toEqual([
    '2025-01-10T08:00:00Z',
    '2025-01-11T04:40:00Z',
  ]);
});

const outage = { id: 'O', meteringPoints: ['P'], from: at('01-10T03:00'), until: at('01-10T04:00') };
const second = (terms: object) => [installation(), installation({ id: 'I-2', from: at('01-05T00:00'), ...terms })];

it.each([
  ['points', [{ id: 'P' }, { id: 'P' }], 'item 2: id: "P" is given twice, first in item 1'],
  ['points', [{ id: 'P', fuseA: 0 }], 'item 1: fuseA: must be above 0'],
  ['points', [{ id: 'P', fuse: 16 }], 'item 1: fuse: is not a known field'],
  ['points', [{ id: 'P', sumOf: ['P', 'Q'] }], 'sumOf: names the point itself'],
  ['points', '[{"id": "P"}, {"id": "Q"', 'item 2: is not JSON'],
  ['points', '[{"id": 735999100000000010}]', 'must be quoted'],
  ['points', 'id;fuseA\nP;16\nQ;sexton', 'row 3: "fuseA": must be a number'],
  ['points', '', 'is empty'],
  [
    'meters',
    second({ meter: 'M-2' }),
    'item 2: from: I-2 overlaps I-1 in item 1: both have the point P at 2025-01-05 00:00',
  ],
  ['meters', second({ meteringPoint: 'Q' }), 'I-2 overlaps I-1 in item 1: both have the meter M-1'],
  ['meters', [installation({ until: at('01-01T00:00') })], 'until: must be after from'],
  ['meters', [installation({ closing: { activeImport: 1 } })], 'until: is needed'],
  [
    'meters',
    [installation({ digits: 4, opening: { activeImport: 10_000 } })],
    'opening.activeImport: must be below 10 000',
  ],
  ['meters', [installation({ from: '2025-01-01' })], 'from: must be a time with its offset'],
  ['meters', [installation(), { id: 'I-9', cancelled: true }], 'item 2: id: there is no installation "I-9" to cancel'],
  ['outages', [outage, outage], 'item 2: id: "O" at P is given twice'],
  ['outages', [{ ...outage, until: '2027-01-01T00:00:00Z' }], 'until: is more than 366 days after from'],
  ['outages', [{ ...outage, annualCost: { C: 6000 } }], 'none of the outage\'s points has a contract "C"'],
])('refuses %s %j, and stores nothing', async (what, content, cause) => {
  const { refusal, json } = scene();
  const message = await refusal(what, content);
  expect([message.includes('input.json: '), message]).toEqual([true, expect.stringContaining(cause)]);
  expect(await json(what, 'list')).toEqual([]);
});

it('lets two crossed meters change places in one file, and one follow another at the same instant', async () => {
  const { put } = scene();
  await put('meters', installation(), installation({ id: 'I-2', meter: 'M-2', meteringPoint: 'Q' }));
  const crossed = [
    installation({ meteringPoint: 'Q', until: at('02-01T00:00') }),
    installation({ id: 'I-2', meter: 'M-2' }),
  ];
  const successor = installation({ id: 'I-3', meter: 'M-3', meteringPoint: 'Q', from: at('02-01T00:00') });
  expect(await put('meters', successor, ...crossed)).toMatchObject({ added: 1, amended: 2 });
});

describe("a point's address", () => {
  const files = (store: string) => [store, `${store}-models`].map((path) => readFileSync(path, 'utf8')).join();

  it('stays when it is left out, and leaves no trace once it is null', async () => {
    const { put, json, store, run } = scene();
    await put('points', { id: 'P', address });
    await put('points', { id: 'P', fuseA: 16 });
    expect(await json('points', 'list')).toMatchObject([{ address }]);
    const { seal } = await json('verify');
    expect(await put('points', { id: 'P', fuseA: 16, address: null })).toMatchObject({ amended: 1 });
    expect(files(store)).not.toContain('Verksgatan');
    expect(await json('verify', '--seal', seal)).toMatchObject({ ok: true, earlierSealHolds: true });
    const [log, copy] = [scratchPath('log.jsonl'), commandLine()];
    await run('log', 'export', log);
    await copy.json('log', 'import', log);
    expect(await copy.json('verify')).toMatchObject({ ok: true });
  });

  it("is in the customer's data, and is erased with the last customer who has lived there", async () => {
    const { put, json, store } = scene();
    await put('points', { id: 'P', address });
    const next = {
      id: 'D',
      from: '2025-01-15',
      through: '2025-01-15',
      customer: { id: 'L', name: 'Exempelhushållet', business: false },
    };
    await put('contracts', shop(), shop(next));
    expect((await json('customers', 'export', 'K')).contracts).toMatchObject([{ pointAddress: address }]);
    expect(await json('customers', 'erase', 'K')).toMatchObject({ addresses: [] });
    expect(await json('customers', 'erase', 'L')).toMatchObject({ addresses: ['P'] });
    expect(files(store)).not.toContain('Verksgatan');
  });
});

it('has routes for it all', async () => {
  const { ok, call } = await served();
  await ok('POST /v1/readings', values('01-13T10:00', [2], raw('M-1')));
  expect(await ok('GET /v1/unknown-meters')).toMatchObject({ items: [{ meter: 'M-1' }], next: null });
  await ok('POST /v1/points', 'id,gridArea\nP,GOT\nQ,GOT');
  await ok('POST /v1/installations', [installation({ constant: 40 })]);
  await ok('POST /v1/outages', [{ ...outage, meteringPoints: ['P', 'Q'] }]);
  expect((await call('POST /v1/installations', second({}))).status).toBe(400);
  expect(await ok('GET /v1/installations?point=P')).toMatchObject({ items: [{ id: 'I-1', constant: '40' }] });
  expect(await ok('GET /v1/points?limit=1')).toMatchObject({ items: [{ id: 'P' }], next: 'P' });
  const { next } = await ok('GET /v1/outages?limit=1');
  expect(await ok(`GET /v1/outages?after=${encodeURIComponent(next)}`)).toMatchObject({
    items: [{ meteringPoint: 'Q' }],
  });
  const { body } = await call('GET /v1/readings?gridArea=GOT&format=csv&from=2025-01-13');
  expect(String(body).split('\n')[1]).toBe('P,2025-01-13T09:00:00Z,PT60M,measured,80,,,');
});

describe('a table as people make it', () => {
  const table = (...rows: string[]) => scratchFile('table.csv', rows.join('\r\n'));

  it.each([
    ['meters', 'Id;Mätare;Mätpunkt;Konstant;Från', 'I;M;P;#N/A;2024-01-01', 'must be a number or empty, not "#N/A"'],
    ['meters', 'Id;Mätare;Mätpunkt;Från;T.o.m.', 'I;M;P;2024-01-01;2024-01-14', 'the column "T.o.m." cannot be read'],
    [
      'meters',
      'Id;Mätare;Mätpunkt;Från;Till',
      'I;M;P;2024-01-01;9999-12-31',
      'leave the cell empty if there is no end',
    ],
    [
      'outages',
      'Id;Mätpunkt;Från;Klockan;Till',
      'O;P;2025-01-10;03:20;2025-01-11',
      'the column "Klockan" cannot be read',
    ],
    ['points', 'Mätpunkt;Nätområde;Kapacitet (MW)', 'P;GOT;2', 'the column "Kapacitet (MW)" cannot be read'],
  ])('of %s with the header %s and the row %s is refused', async (what, header, row, cause) => {
    expect(await scene().run(what, 'import', table(header, row))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });

  it.each([
    ['Avbrott, tider i UTC', 'Id;Mätpunkt;Från;Till'],
    ['', 'Id;Mätpunkt;Från (UTC);Till (UTC)'],
  ])('has the clock that its title %j or its header %s names', async (title, header) => {
    const { json } = scene();
    await json('outages', 'import', table(title, header, 'O;P;2025-01-10 03:00;2025-01-10 05:00'));
    expect(await json('outages', 'list')).toMatchObject([
      { from: '2025-01-10T03:00:00Z', until: '2025-01-10T05:00:00Z' },
    ]);
  });

  it('may have footers, a fuse with its phases, and an address on two lines', async () => {
    const { json } = scene();
    const rows = [
      'Mätpunkt;Säkring;Adress;Postnr;Ort',
      'P;3x25 A;"Box 1\nVerksgatan 1";533 30;Götene',
      'Antal: 1',
      'Sida 1 av 1',
    ];
    await json('points', 'import', table(...rows));
    expect(await json('points', 'list')).toMatchObject([
      { id: 'P', fuseA: '25', address: { street: 'Box 1, Verksgatan 1' } },
    ]);
  });
});
