import { History } from '#audit/rules/history';
import { ledgerEntries } from '#audit/rules/ledger-entries';
import { ContractRegistered } from '#contracts/rules/events';
import { emptyStream, EventType, follow } from '#event-store/rules/event';
import { ContractHeld } from '#settlement/rules/ledger-events';

test('an act that was stored in an older shape is read through its upcasts', () => {
  const stamp = { recordedAt: '2025-03-01T00:00:00.000Z', actor: 'clerk' };
  const registered = ContractRegistered.draft({ id: 'C', customer: 'K' } as never);
  const older = new EventType(ContractHeld.name).draft({ id: 'C', why: 'Disputed' });
  const newer = new EventType<never>(ContractHeld.name, [(data: any) => ({ contract: data.id, reason: data.why })]);
  const read = jest.spyOn(ContractHeld, 'read').mockImplementation((event) => newer.read(event));
  const history = new History({
    customer: 'K',
    own: [],
    register: [follow(emptyStream('contracts'), registered, stamp)],
    ledger: [follow(emptyStream('ledger-skara'), older, stamp)],
  });
  expect(ledgerEntries(history)).toMatchObject([{ kind: 'hold', contract: 'C', reason: 'Disputed' }]);
  read.mockRestore();
});
