import { bankgiroText, endpointOf, hasPersonalNumber, isWellFormed, orgNumberText } from './identifiers';

test.each(['556000-0001', '5560000001', '16556000-0001', '556000 0001'])('%s is one organisation', (orgNumber) => {
  expect(endpointOf({ name: 'X', orgNumber })).toEqual({ scheme: '0007', id: '5560000001' });
  expect(orgNumberText({ name: 'X', orgNumber })).toBe('556000-0001');
  expect(hasPersonalNumber({ name: 'X', orgNumber })).toBe(false);
});

test("a person's number is told from an organisation's", () => {
  expect(hasPersonalNumber({ name: 'X', orgNumber: '19121212-1212' })).toBe(true);
});

test.each([
  ['0007', '5560000001', true],
  ['0007', '5560000002', false],
  ['0088', '7300000000004', true],
  ['0088', '7300000000007', false],
  ['9930', 'DE123456789', true],
])('the endpoint %s:%s is well formed: %s', (scheme, id, expected) => {
  expect(isWellFormed({ scheme, id })).toBe(expected);
});

test('a Bankgiro number has its hyphen before the last four digits', () => {
  expect(['50501055', '991 2346'].map((bankgiro) => bankgiroText({ name: 'X', bankgiro }))).toEqual([
    '5050-1055',
    '991-2346',
  ]);
});
