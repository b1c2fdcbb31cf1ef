import fc from 'fast-check';
import { type LoggedEvent, nextEvent } from '#event-store/rules';
import { CustomerErased } from '#parties/rules';
import { streamOf } from '../../../../test/audit/example-invoice';
import { breaksIn, sinceErasure } from './chain';

const eventsOf = (stream: string, count: number) =>
  streamOf(
    stream,
    Array.from({ length: count }, (_, n) => ({ type: 'Noted', version: 1, data: `{"n":${n}}` })),
  );
const breaks = (events: LoggedEvent[], heads = new Map()) =>
  breaksIn(events, heads).map(({ fault, revision }) => `${fault} ${revision}`);

function erased(stream: string) {
  const before = eventsOf(stream, 2);
  return [...before, nextEvent(before[1]!, CustomerErased.draft({ previousHash: before[1]!.hash }), before[1]!)];
}

test('a sound stream has no break, wherever a page ends', () => {
  const [events, heads] = [eventsOf('a', 5), new Map()];
  expect([breaks(events.slice(0, 2), heads), breaks(events.slice(2), heads)]).toEqual([[], []]);
  expect(heads.get('a')).toEqual({ revision: 4, hash: events[4]!.hash });
});

test('a change to any field is reported once, at the event that was changed', () => {
  const fields = fc.constantFrom('type', 'version', 'recordedAt', 'actor', 'data');
  fc.assert(
    fc.property(fc.nat(5), fields, (at, field) => {
      const events: any[] = eventsOf('a', 6);
      events[at] = { ...events[at], [field]: events[at][field] + 1 };
      expect(breaks(events)).toEqual([`altered ${at}`]);
    }),
    { seed: 1 },
  );
});

test('a gap is reported at its first event, and a latecomer where it stands', () => {
  const [first, second, , fourth] = eventsOf('a', 4);
  expect(breaksIn([first!, fourth!], new Map())).toEqual([
    { fault: 'removed', stream: 'a', revision: 1, text: 'is missing, and so are those up to 2' },
  ]);
  expect(breaks([second!, first!])).toEqual(['removed 0', 'reordered 0']);
});

test("only an erasure in a customer's stream may follow a gap", () => {
  expect(breaks(erased('customer-K').slice(2))).toEqual([]);
  expect(breaks(erased('ledger-x').slice(2))).toEqual(['removed 0']);
  expect(breaks([{ ...erased('customer-K')[2]!, data: '{' }])).toEqual(['altered 2']);
});

test('what an interrupted erasure left behind does not count', () => {
  expect(sinceErasure(erased('customer-K')).map(({ revision }) => revision)).toEqual([2]);
  expect(sinceErasure(eventsOf('customer-K', 2))).toHaveLength(2);
});
