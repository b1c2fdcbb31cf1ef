/** A version that looks back at months under one that measured less. */
import { CALCULATION, determinantsProjection } from '#rating';
import { readModelRows } from '../support/raw-sql';
import { PEAK, sinceNovember, version, withPower } from './versions';

const YEARLY = withPower('2024-12', 'yearMax(P)', { line: 'yearEnd: true' });
const carrying = (of: string, more = '', measures = PEAK) =>
  withPower('2025-01', 'lastY', {
    measures,
    line: 'per: year',
    more: `lastYear: { lastY: { of: '${of}', atFirst: preliminaryKw } }\n${more}`,
  });

describe.each(['before', 'after'])('published %s the readings', (when) => {
  it.each([
    ['yearMax', YEARLY, '2024-12', '120000.00'],
    ['previous', withPower('2024-12', 'previous(P)'), '2024-12', '120000.00'],
    ['anyEarlier', withPower('2025-01', 'anyEarlier(P > 400)'), '2025-01', '240.00'],
    ['a value', withPower('2024-12', 'yearSum(X)', { more: 'values: { X: P - 90 }' }), '2024-12', '100800.00'],
    [
      'quarters',
      withPower('2024-12', 'yearMax(P)', { measures: 'P: { take: peak, of: activeImport, minutes: 15 }' }),
      '2024-12',
      '120000.00',
    ],
    [
      "the later version's window",
      withPower('2024-12', 'yearSum(P)', {
        measures: 'P: { take: peak, of: activeImport, within: night }',
        more: 'windows: { night: { clock: normal, hours: [22-06] } }',
      }),
      '2024-12',
      '48000.00',
    ],
    ['lastYear', carrying('yearMax(P)'), '2025-01', '10000.00'],
    ['lastYear of a value', carrying('Y', 'values: { Y: yearMax(P) }'), '2025-01', '10000.00'],
  ])('sees their hours under %s, and so do verify, replay and a rebuild', async (_, later, period, power) => {
    const grid = await sinceNovember({ preliminaryKw: 1 }, ...(when === 'before' ? [later] : []));
    await grid.publish(later);
    expect(await grid.held(period)).toEqual([]);
    expect(await grid.lines(period)).toEqual({ transfer: '7440.00', power });
    expect(await grid.json('verify')).toMatchObject({ ok: true, otherCalculations: 0 });
    expect(await grid.json('replay', '--customer', 'K')).toMatchObject({ agrees: true });

    const rows = () => grid.store.read(async (sql) => [await readModelRows(sql, ['determinants', 'quarters'])]);
    await grid.publish(version(later.from));
    const kept = await rows();
    await grid.store.readModels.reset();
    expect(await rows()).toEqual(kept);
  });
});

it("keeps to the earlier version's measure where it has the name", async () => {
  const nights = withPower('2024-01', 'P', {
    measures: 'P: { take: peak, of: activeImport, within: night }',
    more: 'windows: { night: { clock: normal, hours: [22-06] } }',
  });
  const grid = await sinceNovember({}, YEARLY);
  await grid.publish(nights);
  await grid.settle('2024-12');
  expect(await grid.lines('2024-12')).toMatchObject({ power: '24000.00' });
});

it('explains the line by the earlier hour, and corrects it when that hour changes', async () => {
  const grid = await sinceNovember({}, YEARLY);
  await grid.settle('2024-12');
  const [line] = (await grid.json('explain', (await grid.documents()).at(-1)!.number, 'power')).lines;
  expect(line).toMatchObject({ amount: '120000.00', hours: [{ power: '500' }] });
  expect(line.figures).toContainEqual({
    name: 'P',
    month: '2024-11',
    value: '500',
    meaning: 'the highest hour of activeImport',
  });
  await grid.hours('2024-11-12T10', { activeImport: [300] });
  await grid.settle('2024-12');
  expect(await grid.lines('2024-12')).toMatchObject({ power: '72000.00' });
});

it('asks for approval where an estimated hour under the earlier version decides', async () => {
  const grid = await sinceNovember({ from: '2024-10-31' }, YEARLY);
  await grid.hours('2024-10-31T00', { activeImport: Array(24).fill(900) }, 'estimated');
  expect(await grid.details('2024-12')).toEqual(['2024-12 needs-approval: an estimated hour decides power']);
});

it('does not count a run again that started under the earlier version', async () => {
  const grid = await sinceNovember(
    {},
    withPower('2024-12', 'R', { measures: 'R: { take: runs, of: activeImport, above: 200 }' }),
  );
  await grid.hours('2024-11-30T23', { activeImport: [300, 300, 100, 300] });
  await grid.settle('2024-12');
  expect(await grid.lines('2024-12')).toMatchObject({ power: '240.00' });
});

it('forecasts, advises and gives notices on the same determinant', async () => {
  const notices =
    "notices: { high: { when: yearMax(P) > 400, text: '{Y} kW', costs: [power] } }\nvalues: { Y: yearMax(P) }";
  const grid = await sinceNovember({}, withPower('2024-12', 'Y', { line: 'yearEnd: true', more: notices }));
  expect(await grid.json('forecast', '--year', '2024')).toMatchObject({ atYearEnd: '120000.00' });
  const { current, shaving } = await grid.json('advise', '--contract', 'C', '--year', '2024');
  expect(current.total).toBe('134680.00'); // 7 240 + 7 440 + 120 000
  expect(shaving[0]).toMatchObject({ hours: 1, saving: '96000.00' });
  expect(await grid.json('notices', 'list')).toContainEqual(
    expect.objectContaining({ kind: 'high', period: '2024-12', text: '500 kW', cost: '120000.00' }),
  );
});

it("advises on last year's value where no year end settles it", async () => {
  const grid = await sinceNovember({ preliminaryKw: 1, through: '2025-01-31' }, carrying('yearMax(P)'));
  expect((await grid.json('advise', '--contract', 'C', '--year', '2025')).current.total).toBe('17440.00');
});

it('has the read models built again for a new calculation', () => {
  expect(determinantsProjection.version).toBe(CALCULATION);
});
