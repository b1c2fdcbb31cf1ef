import { z } from 'zod';
import { SHIPPED, SOUND } from '../../../test/tariffs/in-memory';
import { tariffDefinitionSchema } from './language';
import { readTariffFile, writeTariffFile } from './tariff-file';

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
});

it('keeps every digit of a price', () => {
  const [tariff] = readTariffFile('t.yaml', SOUND.replace('power: 10', "power: '123456789.123456789012'"));
  expect(readTariffFile('t.yaml', writeTariffFile(tariff!))[0]?.prices).toEqual({ power: '123456789.123456789012' });
});

it.each([
  ['within: day', 'within: night', 'not-found', ['measures', 'P']],
  ['title: Exempel', 'title: Exempel, through: 2024-12', 'invalid', ['tariffs', 't', 'through']],
  ['power: 10', 'power: 10\n  power: 11', 'unreadable', []],
])('gives the code and the path of %j as %j', (sound, faulty, code, path) => {
  expect(() => readTariffFile('t.yaml', SOUND.replace(sound, faulty))).toThrow(
    expect.objectContaining({ problems: [expect.objectContaining({ code, path })] }),
  );
});

it('has a schema that describes every stored tariff and converts to JSON Schema', () => {
  expect(SHIPPED.map((tariff) => tariffDefinitionSchema.parse(tariff))).toEqual(SHIPPED);
  expect(z.toJSONSchema(tariffDefinitionSchema).required).toContain('id');
});
