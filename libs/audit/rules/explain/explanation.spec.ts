import { recomputedWith } from '../../../../test/audit/example-invoice';
import { explanationOf, explanationSchema } from './explanation';

const fileOf = (delivery: string) => (delivery === 'second' ? 'late.csv' : undefined);
const explanation = explanationOf(recomputedWith(), 'fees', fileOf);

test('a line is worked from its formula down to its amount', () => {
  expect(explanation.lines).toMatchObject([
    { code: 'transfer', formula: 'E × transfer', steps: ['2 800 × 0.1', '280.00'] },
    {
      code: 'power',
      formula: '(P - 100) × power',
      steps: ['(500 - 100) × 20', '400 × 20', '8 000.00'],
      figures: [{ name: 'P', meaning: 'the highest hour of activeImport', month: '2025-01', value: '500' }],
      clause: '§ 2',
      version: { of: 'x/t', from: '2025-01', stream: 'prices', revision: 0, actor: 'clerk' },
    },
  ]);
});

test('a deciding hour names the message whose value counts, and not the one that it replaced', () => {
  const at = '2025-01-01T09:00:00Z';
  expect(explanation.lines[1]?.hours).toMatchObject([
    { at, power: '500', messages: [{ delivery: 'second', file: 'late.csv', values: [{ at, energy: '500' }] }] },
  ]);
});

test("the messages account for each of the contract's hours once", () => {
  expect(explanation.messages.map(({ delivery, count }) => `${delivery} ${count}`)).toEqual(['first 23', 'second 1']);
});

test('fees are not among the lines of the compensation', () => {
  expect(explanationOf(recomputedWith(), 'compensation', fileOf).lines).toEqual([]);
});

test('the schema describes all of it', () => {
  expect(explanationSchema.parse(explanation)).toEqual(explanation);
});
