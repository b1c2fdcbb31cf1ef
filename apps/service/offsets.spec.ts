import { startOf } from './offsets';

const range = { partition: 0, first: 100, end: 500 };

it.each([
  ['a new group and store', undefined, undefined, 100],
  ['offsets that agree', 300, 300, 300],
  ['a crash between the store and the commit', 300, 250, 250],
  ['a restored store', 200, 400, 200],
  ['a group that has expired', 300, undefined, 100],
  ['a commit that has been deleted, of records that are in the log', 300, 50, 100],
])('starts where nothing is skipped after %s', (_, stored, committed, offset) => {
  expect(startOf(range, stored, committed)).toEqual({ offset });
});

it.each([
  [50, 50, 'offsets 50 to 99 are deleted'],
  [50, 400, 'offsets 50 to 99 are deleted'],
  [undefined, 400, 'offsets 0 to 99 are deleted'],
  [900, undefined, 'it ends at offset 500, but the log has read it up to 900'],
])('reports a loss with %s stored and %s committed', (stored, committed, loss) => {
  expect(startOf(range, stored, committed)).toEqual({ offset: 100, loss: expect.stringContaining(loss) });
});
