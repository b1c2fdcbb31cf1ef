import { History } from '#audit';
import { ContractRegistered } from '#contracts';
import { emptyStream, EventType, nextEvent } from '#event-store';
import { ContractHeld } from '#invoicing';
import { ledgerEntries } from './ledger-entries';

test('an act that was stored in an older shape is read through its upcasts', () => {
  const stamp = { recordedAt: '2025-03-01T00:00:00.000Z', actor: 'clerk' };
  const registered = ContractRegistered.draft({ id: 'C', customer: 'K' } as never);
  const older = new EventType(ContractHeld.name).draft({ id: 'C', why: 'Disputed' });
  const newer = new EventType<never>(ContractHeld.name, [(data: any) => ({ contract: data.id, reason: data.why })]);
  const read = jest.spyOn(ContractHeld, 'read').mockImplementation((event) => newer.read(event));
  const history = new History({
    customer: 'K',
    own: [],
    register: [nextEvent(emptyStream('contracts'), registered, stamp)],
    ledger: [nextEvent(emptyStream('ledger-skara'), older, stamp)],
  });
  expect(ledgerEntries(history)).toMatchObject([{ kind: 'hold', contract: 'C', reason: 'Disputed' }]);
  read.mockRestore();
});
