import { readFileSync } from 'node:fs';
import { EnergyTaxSet, TariffPublished } from '#tariffs';
import { SCHEMA_PATH, tariffJsonSchema } from '../../libs/tariffs/json-schema';
import { shippedPrices } from '../../libs/tariffs/shipped';
import { update } from '../../libs/tariffs/update-tariffs';
import { commandLine } from '../support/command-line';
import { contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands } from '../support/tariffs';
import { SOUND } from './in-memory';

it('has data/tariff.schema.json as `node dist/libs/tariffs/json-schema.js` would write it', () => {
  expect(JSON.parse(readFileSync(SCHEMA_PATH, 'utf8'))).toEqual(tariffJsonSchema());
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

it('publishes what `show` prints as the same tariff, for all that ship', async () => {
  const { run, json } = commandLine();
  const shown = [];
  for (const { id } of await json('tariffs', 'list')) shown.push((await run('tariffs', 'show', id)).stdout);
  const published = await json('tariffs', 'publish', scratchFile('all.yaml', shown.join('---\n')));
  expect(published.map(({ outcome }: any) => outcome)).toEqual(Array(25).fill('unchanged'));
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
