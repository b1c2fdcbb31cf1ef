import { contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands, onTariff, tariffFile } from '../support/tariffs';

async function fuses(first: string, last: string) {
  const grid = await gridWithCommands();
  await grid.contracts(
    ...['16a', '20a', '20a'].map((fuse, at) =>
      contract(`gotene/${fuse}`, { id: `C${at}`, meteringPoint: `P${at}`, from: `${first}-01` }),
    ),
  );
  for (const point of ['P0', 'P1', 'P2']) await grid.steady(first, last, { activeImport: 1 }, point);
  return grid;
}

test('several tariffs are repriced at once, and with --through the next month is held until it is priced', async () => {
  const grid = await fuses('2025-01', '2025-02');
  const reprice = (month: string, price: string) =>
    grid.run(
      'tariffs',
      'reprice',
      'gotene/16a',
      'gotene/20a',
      '--from',
      month,
      '--through',
      month,
      `transfer=${price}`,
    );
  expect((await reprice('2025-01', '0.2')).stdout).toContain(
    'gotene/20a from 2025-01: published (transfer was 0.147). It ends with 2025-01',
  );
  expect(await grid.held('2025-02')).toEqual(Array(3).fill('2025-02 missing-price'));
  await reprice('2025-02', '0.25');
  expect(await grid.held('2025-02')).toEqual([]);
  expect([await grid.lines('2025-01'), await grid.lines('2025-02')]).toMatchObject([
    { transfer: '148.80' },
    { transfer: '168.00' },
  ]);
});

test.each([
  [['gotene/16a', 'skara/n3', 'transfer=1'], 'skara/n3: "transfer" has no price of its own'],
  [['skara/*', 'power=1'], 'no tariff among "skara/*" has power in 2025-01'],
  [['gotene/16a', 'gotene/20a'], 'give at least one price'],
  [['gotene/16a', '--through', '2024-12', 'transfer=1'], 'through: 2024-12 is before from, 2025-01'],
  [['exempel/t', 'power=1'], '"power" has a price for each month of the year'],
])('%j is refused whole', async (words, cause) => {
  const { run, json } = await onTariff(`
    prices: { power: { 1: 10 } }
    lines: { power: { description: Effekt } }`);
  const before = await json('tariffs', 'list');
  expect(await run('tariffs', 'reprice', '--from', '2025-01', ...words)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
  expect(await json('tariffs', 'list')).toEqual(before);
});

test('a run warns once of each shipped price list that has had its year, until it is repriced', async () => {
  const grid = await fuses('2018-12', '2019-03');
  const warned = async (through: string) =>
    (await grid.settle(through)).warnings.flatMap((text) => /^(\S+) is billed on the price list/.exec(text)?.[1] ?? []);
  expect(await warned('2018-12')).toEqual([]);
  expect(await warned('2019-02')).toEqual(['gotene/16a', 'gotene/20a']);
  expect(await warned('2019-02')).toEqual([]);
  await grid.json('tariffs', 'reprice', 'gotene/16a', '--from', '2019-03', 'transfer=0.147');
  expect(await warned('2019-03')).toEqual(['gotene/20a']);
});

test('a third of a price is exact in the amount, and short on the line', async () => {
  const grid = await onTariff(`
    prices: { power: 100 }
    lines: { power: { description: Effekt, quantity: 3000000, unit: kW, price: power / 3 } }`);
  await grid.steady('2025-01', '2025-01', { activeImport: 1 });
  await grid.settle('2025-01');
  expect((await grid.documents())[0]?.lines).toMatchObject([
    { amount: '100000000.00', listPrice: '33.333333', unitPrice: '33.333333333' },
  ]);
});

test("a new price for each month of the year is announced against the same month's old one", async () => {
  const table = (winter: number) => `
    prices: { power: { 1: ${winter}, 2: ${winter}, 3: 5 } }
    lines: { power: { description: Effekt, when: 'inMonths(1, 2, 3)' } }`;
  const grid = await onTariff(table(10));
  grid.time.now = '2025-02-02T09:00:00Z';
  await grid.json('tariffs', 'publish', scratchFile('t.yaml', tariffFile(table(12)).replace('2025-01', '2026-01')));
  await grid.steady('2025-01', '2025-01', { activeImport: 1 });
  await grid.settle('2025-01');
  expect((await grid.documents())[0]?.priceChanges).toMatchObject(
    ['2026-01-01', '2026-02-01'].map((from) => ({ from, earlierPrice: '10', price: '12' })),
  );
});

test('a price that was given through a month does not run on with a change of another, until it is given without an end', async () => {
  const grid = await fuses('2025-01', '2025-04');
  const reprice = (...words: string[]) =>
    grid.json('tariffs', 'reprice', 'gotene/16a', 'gotene/20a', '--from', ...words);
  await reprice('2025-01', '--through', '2025-02', 'transfer=0.2');
  await reprice('2025-03', 'fixed=3000');
  expect(await grid.held('2025-03')).toEqual(Array(3).fill('2025-03 missing-price'));

  await reprice('2025-01', 'transfer=0.25');
  await reprice('2025-03', '--through', '2025-03', 'fixed=3000', 'transfer=0.3');
  await reprice('2025-04', 'fixed=3000', 'transfer=0.1');
  expect(await grid.held('2025-04')).toEqual([]);
  expect(await Promise.all(['2025-02', '2025-04'].map(grid.lines))).toMatchObject([
    { transfer: '168.00' },
    { transfer: '72.00' },
  ]);
  expect((await grid.json('tariffs', 'show', 'gotene/16a')).prices).toEqual({ transfer: '0.1', fixed: '3000' });
});

test("correcting a month of a table keeps the table's later months", async () => {
  const { json } = await onTariff(`
    prices: { power: { 2025-01: 1, 2025-02: 2, 2025-03: 3 } }
    lines: { power: { description: Effekt } }`);
  await json('tariffs', 'reprice', 'exempel/t', '--from', '2025-02', '--through', '2025-02', 'power=9');
  const { through, prices } = await json('tariffs', 'show', 'exempel/t');
  expect([through, prices.power]).toEqual([undefined, { '2025-02': '9', '2025-03': '3' }]);
});
