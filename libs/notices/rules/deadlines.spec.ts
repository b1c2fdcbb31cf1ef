import type { Contract } from '#contracts/rules';
import { finalInvoiceOverdue } from './deadlines';
import { raised } from './notice';

const ended = { id: 'C', meteringPoint: 'P', from: '2025-01-01', through: '2025-03-10', billing: 'monthly' };
const overdue = (terms: object, today: string) => finalInvoiceOverdue({ ...ended, ...terms } as Contract, today);

it("gives a consumer's final invoice 42 days", () => {
  expect(overdue({}, '2025-04-21')).toBeUndefined();
  expect(overdue({}, '2025-04-22')).toMatchObject({ kind: 'final-invoice-overdue', period: '2025-03', contract: 'C' });
});

it('sets no deadline for a business, or for a contract that still runs', () => {
  expect([overdue({ business: true }, '2030-01-01'), overdue({ through: undefined }, '2030-01-01')]).toEqual([
    undefined,
    undefined,
  ]);
});

it('identifies a notice by its kind, period and subject, and not by its text', () => {
  const finding = { kind: 'spike', period: '2025-01', meteringPoint: 'P', text: 'a' };
  const changes = [{ text: 'b' }, { kind: 'zeros' }, { period: '2025-02' }, { meteringPoint: 'Q' }];
  const isSame = (change: object) => raised({ ...finding, ...change }).id === raised(finding).id;
  expect(changes.map(isSame)).toEqual([true, false, false, false]);
});
