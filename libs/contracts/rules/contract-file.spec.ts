import { written } from '../../../test/tariffs/in-memory';
import { mixedCustomers, parseContracts } from './contract-file';

const parsed = (...values: object[]) =>
  parseContracts(values.map((value, at) => ({ place: `item ${at + 1}`, path: [at], value })));
const of = (id: string, details: object) =>
  written('gotene/16a', { id, customer: { id: 'K', name: 'A', business: true, ...details } });

it('stores the fields in the order of the first release, with their defaults', () => {
  const [entry] = parsed({ subscribedKw: 5, cancelled: null, ...written('skara/n3', { through: '2025-12-31' }) });
  expect(JSON.stringify(entry!.contract)).toBe(
    '{"id":"C","meteringPoint":"P","tariff":"skara/n3","customer":"K","business":true,"vatLiable":true,' +
      '"from":"2025-01-01","through":"2025-12-31","billing":"monthly","subscribedKw":"5","energyTax":"standard",' +
      '"reactiveMetered":true,"cancelled":false,"changes":[]}',
  );
});

it.each([
  [of('C', {}), 'duplicate', [1, 'id']],
  [of('D', { name: 'B' }), 'inconsistent', [1, 'customer', 'name']],
  [{ ...of('D', {}), billFrom: '2025-02-02' }, 'invalid', [1, 'billFrom']],
])('refuses a second entry %j', (second, code, path) => {
  expect(() => parsed(of('C', {}), second)).toThrow(
    expect.objectContaining({ problems: [expect.objectContaining({ code, path })] }),
  );
});

it('takes an organisation number to be the same with or without its hyphen', () => {
  expect(parsed(of('C', { orgNumber: '556000-0001' }), of('D', { orgNumber: '5560000001' }), of('E', {}))).toHaveLength(
    3,
  );
});

it('warns once of a customer who is both a business and a consumer', () => {
  expect([...mixedCustomers(parsed(of('C', {}), of('D', {})))]).toEqual([]);
  expect([...mixedCustomers(parsed(of('C', {}), of('D', { business: false }), of('E', { business: false })))]).toEqual([
    expect.stringContaining('"K" is a business in item 1, contract "C" but a consumer in item 2'),
  ]);
});
