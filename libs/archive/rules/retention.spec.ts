import { reasonsToKeep } from './retention';

test('details are kept for seven whole calendar years after the last document', () => {
  const documents = [
    { number: 'X-2', issuedOn: '2025-01-01' },
    { number: 'X-1', issuedOn: '2024-12-31' },
  ];
  expect(reasonsToKeep([], documents, '2032-12-31')).toEqual([
    'X-2 was issued on 2025-01-01 and must be kept for seven whole calendar years: erase from 2033-01-01',
  ]);
  expect(reasonsToKeep([], documents, '2033-01-01')).toEqual([]);
});

test('a contract keeps them through its last day, unless it is cancelled', () => {
  const contracts: any[] = [
    { id: 'A', through: '2025-01-31' },
    { id: 'B', cancelled: true },
  ];
  expect(reasonsToKeep(contracts, [], '2025-01-31')).toEqual(['the contract "A" has not ended']);
  expect(reasonsToKeep(contracts, [], '2025-02-01')).toEqual([]);
});
