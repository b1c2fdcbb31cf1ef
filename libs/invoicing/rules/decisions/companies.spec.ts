import { refusal } from '../../../../test/billing/given-ledger';
import { allCompanies, type CompaniesState, decideCompanyImport, decideReviewLimit } from './companies';

const state: CompaniesState = {
  described: [{ daysToPay: 10, id: 'a', name: 'A Nät', numberPrefix: 'C-' }],
  withTariffs: ['c', 'b', 'a'].map((id) => ({ id, name: id })),
  series: [{ company: 'b', producer: '', prefix: 'BE', count: 3 }],
};

const imported = (...values: object[]) =>
  decideCompanyImport(
    values.map((value, index) => ({
      place: `item ${index + 1}`,
      path: [index],
      value: { id: 'a', name: 'A Nät', ...value },
    })),
    state,
  );

it('gives each company the prefix in use, its chosen one, or its id unless that is taken', () => {
  expect(allCompanies(state).map(({ numberPrefix }) => numberPrefix)).toEqual(['C-', 'BE', 'C-N-']);
});

it('keeps a field that is left out, clears a null, and records only a change', () => {
  expect(imported({})).toEqual([]);
  expect(imported({ daysToPay: null })).toEqual([
    { type: 'CompanyDescribed', data: { id: 'a', name: 'A Nät', numberPrefix: 'C-' } },
  ]);
});

it.each([
  [[{}, {}], 'duplicate', [1, 'id']],
  [[{ id: 'b', numberPrefix: 'B-' }], 'not-allowed', [0, 'numberPrefix']],
  [[{ numberPrefix: 'be' }], 'already-exists', [0, 'numberPrefix']],
])('refuses %j', (values, code, path) => {
  expect(refusal(() => imported(...values))).toMatchObject({ code, path });
});

it('sets a review limit, also for a company that only a tariff names', () => {
  const limit = { id: 'b', reviewLimitPercent: '50', reviewLimitReason: 'New meters' };
  expect(decideReviewLimit(limit, state)).toEqual([{ type: 'CompanyDescribed', data: { ...limit, name: 'b' } }]);
  expect(refusal(() => decideReviewLimit({ ...limit, id: 'd' }, state))).toMatchObject({ code: 'not-found' });
});
