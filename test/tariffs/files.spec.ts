import { readFileSync } from 'node:fs';
import { EnergyTaxSet, readTariffFile, TariffPublished, writeTariffFile } from '#tariffs';
import { SCHEMA_PATH, tariffJsonSchema } from '../../libs/tariffs/json-schema';
import { shippedPrices } from '../../libs/tariffs/shipped';
import { update } from '../../libs/tariffs/update-tariffs';
import { commandLine } from '../support/command-line';
import { contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands, tariffFile } from '../support/tariffs';

const SOUND = tariffFile(`
  windows:
    day: { clock: normal, hours: [06-22] }
  measures:
    P: { take: peak, of: activeImport, within: day }
  values:
    X: 2 * P
  prices:
    power: 10
  lines:
    power:
      description: Effekt
      quantity: X
      unit: kW`);

it('has data/tariff.schema.json as `node dist/libs/tariffs/json-schema.js` would write it', () => {
  expect(JSON.parse(readFileSync(SCHEMA_PATH, 'utf8'))).toEqual(tariffJsonSchema());
});

describe('a fault is named by file, line and cause', () => {
  it.each([
    ['from: 2025-01', 'from: 2025-13', ':3: from: must be a month'],
    ['from: 2025-01', 'from: 2025-01\nthrough: 2024-12', ':4: t: through: is before from'],
    ['clock: normal', 'clock: Mars/Olympus', ':7: windows.day.clock: must be normal or a zone'],
    ['06-22', '6-22', ':7: windows.day.hours[0]: must be whole hours'],
    ['within: day', 'within: night', ':9: t: measures.P: there is no window named "night"'],
    ['within: day', 'top: 0', ':9: measures.P.top'],
    ['take: peak', 'take: mean', ':9: measures.P.take: must be energy, peak'],
    ['2 * P', '2 * R', ':11: t: values.X: "R" is not a measure'],
    ['2 * P', 'constructor', ':11: t: values.X: "constructor" is not a measure'],
    ['2 * P', 'X + 1', ':11: t: values.X: X is defined by itself'],
    ['2 * P', '2 / P', ':11: t: values.X: only a plain number other than 0'],
    ['2 * P', 'sqrt(P)', ':11: t: values.X: "sqrt" is not a function'],
    ['2 * P', 'excess(P)', ':11: t: values.X: excess takes 2 arguments, not 1'],
    ['2 * P', 'yearMax(yearSum(P))', ':11: t: values.X: yearMax looks at other months'],
    ['2 * P', 'process.exit(1)', ':11: t: values.X: "process.exit(1)" is not a formula'],
    ['power: 10', 'power: 10,5', ':13: prices.power: must be a number such as 12.5'],
    ['power: 10', 'power: 10\n  spare: 1', ':14: t: prices.spare: is used by no line'],
    ['power: 10', 'power: 10\n  power: 11', ':14: Map keys must be unique'],
    ['quantity:', 'quantiy:', ':17: lines.power.quantiy: is not a known field'],
    ['unit: kW', 'unit: kW\n    price: other', ':19: t: lines.power.price: there is no price named "other"'],
    ['unit: kW', 'unit: kW\n    code: energy-tax', ":19: t: lines.power.code: energy-tax is Elnota's own"],
    ['    unit: kW', '', ':15: t: lines.power.unit: is missing'],
  ])('%j as %j', (sound, faulty, problem) => {
    expect(() => readTariffFile('t.yaml', SOUND.replace(sound, faulty))).toThrow(`t.yaml${problem}`);
  });

  it('refuses values that spell out too many steps', () => {
    const values = Array.from({ length: 40 }, (_, at) => `V${at}: ${at === 39 ? 'P' : `V${at + 1} + V${at + 1}`}`);
    const source = SOUND.replace('X: 2 * P', ['X: V0', ...values].join('\n  '));
    expect(() => readTariffFile('t.yaml', source)).toThrow('takes more than 1000 steps');
  });

  it('stores none of a file with a fault in its second document', async () => {
    const { run, json } = commandLine();
    const file = scratchFile('t.yaml', `${SOUND}\n---\n${SOUND.replace('2 * P', 'R')}`);
    expect(await run('tariffs', 'publish', file)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('t.yaml:30:'),
    });
    expect(await json('tariffs', 'list')).toHaveLength(25);
  });
});

it('publishes what `show` prints as the same tariff, for all that ship', async () => {
  const { run, json } = commandLine();
  const shown = [];
  for (const { id } of await json('tariffs', 'list')) shown.push((await run('tariffs', 'show', id)).stdout);
  const published = await json('tariffs', 'publish', scratchFile('all.yaml', shown.join('---\n')));
  expect(published.map(({ outcome }: any) => outcome)).toEqual(Array(25).fill('unchanged'));
});

it('keeps every digit of a price', () => {
  const [tariff] = readTariffFile('t.yaml', SOUND.replace('power: 10', "power: '123456789.123456789012'"));
  expect(readTariffFile('t.yaml', writeTariffFile(tariff!))[0]?.prices).toEqual({ power: '123456789.123456789012' });
});

describe('changes of price', () => {
  async function household() {
    const grid = await gridWithCommands();
    await grid.contracts(contract('gotene/16a'));
    await grid.steady('2025-01', '2025-03', { activeImport: 1 });
    await grid.settle('2025-03');
    return grid;
  }

  it('reprices from a month until the next version, and corrects only those months', async () => {
    const grid = await household();
    await grid.json('tariffs', 'reprice', 'gotene/16a', '--from', '2025-03', 'fixed=2817');
    expect(await grid.json('tariffs', 'reprice', 'gotene/16a', '--from', '2025-02', 'transfer=0.2')).toMatchObject([
      { outcome: 'published', until: '2025-03' },
    ]);
    expect((await grid.settle('2025-03')).issued).toBe(2);
    expect(await grid.lines('2025-02')).toMatchObject({ fixed: '216.10', transfer: '134.40' });
  });

  it.each([
    ['overrun=1', '"overrun" has no price of its own'],
    ['energy-tax=1', 'use `elnota tax set`'],
    ['fixed=-1', 'must not be negative'],
  ])('refuses to reprice %s', async (pair, cause) => {
    const result = await commandLine().run('tariffs', 'reprice', 'skara/n3', '--from', '2026-01', pair);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  });

  it('sets the energy tax from a month', async () => {
    const grid = await household();
    await grid.json('tax', 'set', '--from', '2025-03', '50');
    expect((await grid.settle('2025-03')).issued).toBe(2);
    expect(await grid.lines('2025-03')).toMatchObject({ 'energy-tax': '372.00' });
    expect(await grid.lines('2025-02')).toMatchObject({ 'energy-tax': '295.01' });
  });

  it("updates what shipped, and keeps the operator's own", async () => {
    expect(await commandLine().json('tariffs', 'update')).toEqual([]);
    const shipped = shippedPrices();
    const [first, second] = shipped.slice(0, 2).map((draft) => TariffPublished.read(draft).tariff);
    const stored = [
      TariffPublished.draft({ origin: 'shipped', tariff: { ...first!, title: 'Older' } }),
      TariffPublished.draft({ origin: 'operator', tariff: { ...second!, title: 'Ours' } }),
      ...shipped.slice(2, -1),
    ];
    const { drafts, result } = update(stored, shipped);
    expect(result.map(({ name, outcome }) => [name, outcome])).toEqual([
      [first!.id, 'replaced'],
      [second!.id, 'kept'],
      ['energy-tax', 'added'],
    ]);
    expect(drafts.map(({ type }) => type)).toEqual([TariffPublished.name, EnergyTaxSet.name]);
    expect(update([...stored, ...drafts], shipped).drafts).toEqual([]);
  });
});
