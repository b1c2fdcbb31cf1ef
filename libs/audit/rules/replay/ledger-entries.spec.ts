import { ContractRegistered } from '#contracts/rules';
import { type Draft, EventType } from '#event-store/rules';
import { ContractHeld, DocumentIssued, LineWaived } from '#invoicing/rules';
import { CONTRACT, INVOICE, streamOf } from '../../../../test/audit/example-invoice';
import { History } from './history';
import { ledgerEntries, withBalances } from './ledger-entries';

const register = streamOf('contracts', [ContractRegistered.draft(CONTRACT)]);
function entriesOf(...drafts: Draft[]) {
  const ledger = streamOf('ledger-x', drafts);
  const history = new History({ customer: 'K', own: [], register, ledger, issued: DocumentIssued.among(ledger) });
  return withBalances(ledger.flatMap((event) => ledgerEntries(history, event)));
}
const issued = (change = {}) => DocumentIssued.draft({ ...INVOICE, ...change });

afterEach(() => jest.restoreAllMocks());

test("the balance adds invoices, takes compensation off, and leaves out another customer's documents", () => {
  const entries = entriesOf(
    issued(),
    issued({ number: 'X-2', customer: 'L' }),
    issued({ number: 'X-S1.1', selfBilled: true, total: '350.50' }),
    issued({ number: 'X-3', kind: 'credit-note', credits: 'X-1', total: '-10350.00' }),
  );
  expect(entries).toMatchObject([
    { text: 'Invoice X-1', amount: '10350.00', balance: '10350.00' },
    { text: 'Self-billed invoice X-S1.1', amount: '-350.50', balance: '9999.50' },
    { text: 'Credit note X-3 for X-1', amount: '-10350.00', balance: '-350.50' },
  ]);
});

test('a waiver is unbilled until a document is issued for its period', () => {
  const waiver = LineWaived.draft({ contract: 'C', period: '2025-01', code: 'power', reason: 'Agreed' });
  expect(entriesOf(issued(), waiver)[1]).toMatchObject({ text: 'Waived power', reason: 'Agreed', unbilled: true });
  expect(entriesOf(waiver, issued())[0]).not.toHaveProperty('unbilled');
});

test('an event that was stored in an older shape is read through its upcasts', () => {
  const older = new EventType(ContractHeld.name).draft({ id: 'C', why: 'Disputed' });
  const newer = new EventType<never>(ContractHeld.name, [(data: any) => ({ contract: data.id, reason: data.why })]);
  jest.spyOn(ContractHeld, 'read').mockImplementation((event) => newer.read(event));
  expect(entriesOf(older)).toMatchObject([{ kind: 'hold', contract: 'C', reason: 'Disputed' }]);
});

test('an event of an unknown type is not skipped', () => {
  expect(() => entriesOf({ type: 'Novel', version: 1, data: '{}' })).toThrow('a Novel event needs a newer Elnota');
});
