import fc from 'fast-check';
import { addDays, monthOf, monthsBetween } from '#calendar';
import { contractOn } from '../../../test/tariffs/in-memory';
import { daysIn, termsIn } from './contract';
import { closingDay, endsYear, monthsOfPeriod, periodFrom } from './periods';

it('bills two months together, and an odd last month on its own', () => {
  const contract = contractOn('gotene/16a', { billing: 'bimonthly', from: '2025-02-10', through: '2025-05-20' });
  const periods = monthsBetween('2025-01', '2025-06').map((period) => monthsOfPeriod(contract, period));
  expect(periods).toEqual([[], ['2025-02'], [], ['2025-03', '2025-04'], ['2025-05'], []]);
  expect([closingDay(contract, '2025-04'), closingDay(contract, '2025-05')]).toEqual(['2025-04-30', '2025-05-20']);
  expect([endsYear(contract, '2025-04'), endsYear(contract, '2025-05')]).toEqual([false, true]);
  expect(daysIn(contract, '2025-02')).toEqual({ from: '2025-02-10', through: '2025-02-28' });
});

it('bills nothing before billFrom, and nothing of a cancelled contract', () => {
  expect(periodFrom(contractOn('gotene/16a', { billFrom: '2025-04-01' }), '2025-01')).toBe('2025-04');
  expect(periodFrom(contractOn('gotene/16a', { cancelled: true }), '2025-01')).toBeUndefined();
});

it('puts each of its months in exactly one period', () => {
  const property = fc.property(
    fc.nat(364),
    fc.nat(364),
    fc.constantFrom('monthly', 'bimonthly'),
    (start, days, billing) => {
      const [from, through] = [addDays('2025-01-01', start), addDays('2025-01-01', start + days)];
      const contract = contractOn('gotene/16a', { from, through, billing });
      const billed = monthsBetween('2024-12', '2027-02').flatMap((period) => monthsOfPeriod(contract, period));
      expect(billed).toEqual(monthsBetween(monthOf(from), monthOf(through)));
    },
  );
  fc.assert(property, { seed: 1 });
});

it('applies each change from its own month, in whatever order they are written', () => {
  const changes = [
    { from: '2025-06-01', energyTax: 'exempt' },
    { from: '2025-03-01', subscribedKw: 600 },
  ];
  const contract = contractOn('gotene/nd10', { subscribedKw: 500, changes });
  expect(['2025-02', '2025-03', '2025-06'].map((month) => termsIn(contract, month))).toMatchObject([
    { subscribedKw: '500', energyTax: 'standard' },
    { subscribedKw: '600', energyTax: 'standard' },
    { subscribedKw: '600', energyTax: 'exempt' },
  ]);
});
