import fc from 'fast-check';
import { compactionLoss, holesAmong, resumeAt, startOf, unreadIn } from './offsets';

const range = { partition: 0, first: 100, end: 500, topicId: 'new' };

it.each([
  ['a new group and store', undefined, undefined, 100],
  ['offsets that agree', 300, 300, 300],
  ['a crash between the store and the commit', 300, 250, 250],
  ['a restored store', 200, 400, 200],
  ['a group that has expired', 300, undefined, 100],
  ['a commit that has been deleted, of records that are in the log', 300, 50, 100],
])('starts where nothing is skipped after %s', (_, stored, committed, offset) => {
  for (const topicId of ['new', undefined]) {
    expect(startOf(range, { offset: stored, topicId }, committed)).toEqual({ offset });
  }
});

it.each([
  [{ offset: 50 }, 50, 'offsets 50 to 99 are deleted'],
  [{ offset: 50 }, 400, 'offsets 50 to 99 are deleted'],
  [{}, 400, 'offsets 0 to 99 are deleted'],
  [{ offset: 900 }, undefined, 'ends at offset 500, but has been read up to 900'],
  [{ offset: 300, topicId: 'old' }, 300, 'deleted and made again'],
  [{ topicId: 'old' }, undefined, 'deleted and made again'],
])('reports a loss with %j stored and %s committed', (stored, committed, loss) => {
  expect(startOf(range, stored, committed)).toEqual({ offset: 100, loss: expect.stringContaining(loss) });
});

it('misses nothing if just what has been read is deleted, or the broker tells no id', () => {
  expect(resumeAt(range, { offset: 100 })).toEqual({ offset: 100 });
  expect(resumeAt({ ...range, topicId: undefined }, { offset: 300, topicId: 'old' })).toEqual({ offset: 300 });
  expect(resumeAt(range, { offset: 99 }).loss).toContain('offsets 99 to 99');
  expect(resumeAt(range, {}).loss).toContain('offsets 0 to 99');
});

it('counts all of a new topic as unread', () => {
  expect(['new', 'old'].map((topicId) => unreadIn(range, { offset: 500, topicId }))).toEqual([0, 400]);
});

it('finds the offsets that a batch skips', () => {
  const holes = holesAmong([12, 13, 17], 10);
  expect(holes).toEqual([
    { from: 10, through: 11 },
    { from: 14, through: 16 },
  ]);
  expect(compactionLoss(2, holes)).toBe('in partition 2, records among offsets 10 to 16 were compacted away unread');
  expect(compactionLoss(2, holesAmong([10, 11], 10))).toBeUndefined();
});

it('puts each offset from the expected one to the last in the batch or in one hole', () => {
  const span = (from: number, through: number) => Array.from({ length: through - from + 1 }, (_, at) => from + at);
  fc.assert(
    fc.property(fc.subarray(span(0, 30), { minLength: 1 }), fc.nat(30), (offsets, expected) => {
      const missing = holesAmong(offsets, expected).flatMap(({ from, through }) => span(from, through));
      expect(missing).toEqual(span(expected, offsets.at(-1)!).filter((offset) => !offsets.includes(offset)));
    }),
    { seed: 1 },
  );
});
