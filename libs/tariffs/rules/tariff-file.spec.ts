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
    ['power: 10', 'power: 10,5', ':13: prices.power: must be a plain number, in SEK: write 10.5 for "10,5"'],
    ['power: 10', 'power: 8,5 öre/kWh', ':13: prices.power: must be a plain number, in SEK: write 0.085 for'],
    ['power: 10', 'power: 9 %', ':13: prices.power: must be a plain number, in SEK: write 0.09 for'],
    ['power: 10', 'power: ten', ':13: prices.power: must be a number such as 12.5'],
    ['power: 10', 'power: { 1: 10, 13: 9 }', ':13: prices.power: "13": must be a month, as in 3 or 2025-03'],
    ['power: 10', 'power: { 1: 10, 2025-01: 9 }', ':13: prices.power: must go either by the months of every year'],
    ['power: 10', 'power: { 1: 10,5, 2: 9 }', ':13: within { … } a comma ends the value: write 10.5'],
    [
      'within: day }',
      'within: day }\n  H: { take: hours, above: max(1, 4), of: activeImport }',
      ":10: within { … } a comma ends the value: write 'max(1, 4)' in quotes",
    ],
    [
      'within: day }',
      'within: day }\n  H: { take: hours, of: activeImport, above: days() }',
      ":10: t: measures.H.above: may use only the contract's parameters",
    ],
    ['2 * P', '50% * P', ':11: t: values.X: "50% * P" is not a formula: write 0.5 for 50%'],
    ['2 * P', '0,5 * P', ':11: t: values.X: "0,5 * P" is not a formula: write 0.5 for 0,5'],
    ['2 * P', 'P - 1 000', ':11: t: values.X: "P - 1 000" is not a formula: write 1000 for 1 000'],
    ['2 * P', '2 × P', ':11: t: values.X: "2 × P" is not a formula: write * for ×'],
    ['2 * P', 'P - 40 kW', ':11: t: values.X: "P - 40 kW" is not a formula: write * to multiply, and leave units out'],
    ['2 * P', 'P = 2', ':11: t: values.X: "P = 2" is not a formula: write == to compare'],
    ['2 * P', '2 * p', ':11: t: values.X: "p" is not a measure, a value or a contract\'s parameter: write P'],
    [
      '2 * P',
      'days * P',
      ':11: t: values.X: "days" is not a measure, a value or a contract\'s parameter: write days()',
    ],
    ['2 * P', 'round(P, 0.1)', ':11: t: values.X: round takes a number of decimals from 0 to 6'],
    ['2 * P', 'otherContract(P)', ':11: t: values.X: otherContract takes one of subscribedKw'],
    ['2 * P', 'rollingMax(previous(P))', ':11: t: values.X: rollingMax looks at other months'],
    ['[06-22]', '[06-22], except: [Midsommarafton]', ':7: windows.day.except[0]: is written midsummer-eve'],
    ['[06-22]', '[06-22], except: [helger]', ':7: windows.day.except[0]: must be a date such as 12-24'],
    ['unit: kW', 'unit: kW\n    price: power / 0', ':19: lines.power.price: must name a price, as in'],
    ['unit: kW', 'unit: kW\n    price: 12', ':19: lines.power.price: must name an entry under prices'],
    [
      'unit: kW',
      'unit: kW\n    on: 02-29',
      ':19: lines.power.on: must be first-day, last-day or a day that every year has',
    ],
    ['unit: kW', 'unit: kW\n    on: first-day\n    per: year', ':19: t: lines.power.on: bills the line once'],
    ['unit: kW', 'unit: kW\n    per: season', ':15: t: lines.power.season: goes together with "per: season"'],
    [
      'values:',
      'parameters: { P: { description: Effekt } }\nvalues:',
      ':9: t: measures.P: already means something else',
    ],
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

it('leaves a file its own names, also those that are now functions', () => {
  const [tariff] = readTariffFile(
    't.yaml',
    SOUND.replace('X: 2 * P', 'X: days * round + days()\n  days: 2\n  round: P'),
  );
  expect(tariff?.values).toEqual({ X: 'days * round + days()', days: '2', round: 'P' });
});

it('writes a table of prices as it was read', () => {
  const tariffs = readTariffFile('t.yaml', SOUND.replace('power: 10', 'power: { 11: 9.5, 1: 10 }'));
  expect(writeTariffFile(tariffs[0]!)).toMatch(/: 9\.5\n/);
  expect(readTariffFile('t.yaml', writeTariffFile(tariffs[0]!))).toEqual(tariffs);
});
