import type { Problem } from '#basics';
import { contractOn, PRICES, written } from '../../../test/tariffs/in-memory';
import { type ContractEntry, parseContract } from './contract-file';
import { pointProblems, problemsOf } from './validation';

const brief = (problems: Iterable<Problem>) =>
  [...problems].map(({ code, path }) => `${code} ${path.join('.')}`.trim());
const raise = (from: string, subscribedKw: number, agreement?: string) => ({ from, subscribedKw, agreement });
const KRAFTRINGEN = { subscribedKw: 1500, preliminaryWinterKw: 1400 };

it.each([
  ['gotene/none', {}, ['not-found tariff']],
  ['skara/n3', { subscribedKw: 1, from: '2024-12-31' }, ['not-allowed from']],
  ['skanska-energi/hsp', {}, ['missing subscribedKw', 'missing subscribedWinterKw']],
  ['gotene/16a', { through: '2024-12-31' }, ['inconsistent through']],
  ['gotene/16a', { billing: 'bimonthly' }, []],
  ['gotene/eff04', { billing: 'bimonthly' }, ['not-allowed billing']],
  ['kraftringen/hv-over-1000', { ...KRAFTRINGEN, subscribedKw: 1000 }, ['not-allowed']],
  ['kraftringen/hv-over-1000', { ...KRAFTRINGEN, changes: [raise('2026-01-01', 1600)] }, []],
  ['kraftringen/hv-over-1000', { ...KRAFTRINGEN, changes: [raise('2025-06-01', 1600)] }, ['not-allowed changes']],
  ['kraftringen/hv-over-1000', { ...KRAFTRINGEN, changes: [raise('2025-06-01', 1600, 'By letter')] }, []],
  ['skara/n3', { subscribedKw: 1, changes: [raise('2025-03-01', 2), raise('2025-09-01', 3)] }, ['not-allowed changes']],
  ['skara/n3', { subscribedKw: 1, changes: [raise('2025-03-01', 2), raise('2025-09-01', 2)] }, []],
  [
    'gotene/nd10',
    { subscribedKw: 1, changes: [raise('2025-03-01', 2), raise('2025-03-01', 3)] },
    ['inconsistent changes'],
  ],
])('finds in %s with %j: %j', (tariff, terms, expected) => {
  expect(brief(problemsOf(contractOn(tariff, terms), undefined, PRICES))).toEqual(expected);
});

it('refuses an amendment of the tariff or the point', () => {
  const amended = contractOn('gotene/20a', { meteringPoint: 'Q' });
  expect(brief(problemsOf(amended, contractOn('gotene/16a'), PRICES))).toEqual([
    'not-allowed tariff',
    'not-allowed meteringPoint',
  ]);
});

describe('on one point', () => {
  const adding = (value: object, ...stored: ReturnType<typeof contractOn>[]) => [
    ...pointProblems([parseContract({ place: 'item 1', path: [0], value }) as ContractEntry], stored, PRICES),
  ];

  it('lets a contract start on the day after another ends, and no sooner', () => {
    const old = contractOn('gotene/16a', { id: 'Old', through: '2025-03-10' });
    expect(adding(written('gotene/16a', { from: '2025-03-11' }), old)).toEqual([]);
    expect(brief(adding(written('gotene/16a', { from: '2025-03-10' }), old))).toEqual(['overlap 0.from']);
  });

  it('blames the entry that leaves a micro producer without a consumption contract', () => {
    const stored = [contractOn('gotene/16a'), contractOn('gotene/prod-micro', { id: 'Solar' })];
    expect(adding(written('gotene/16a'), ...stored)).toEqual([]);
    expect(adding(written('gotene/16a', { cancelled: true }), ...stored)).toEqual([
      {
        code: 'not-allowed',
        path: [0],
        message: expect.stringMatching(/^item 1, contract "C": contract "Solar": tariff:/),
      },
    ]);
  });
});
