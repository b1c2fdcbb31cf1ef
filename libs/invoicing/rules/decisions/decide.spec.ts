import { given, JANUARY, refusal } from '../../../../test/billing/given-ledger';
import type { LedgerEvent, RecordedHold } from '../ledger/ledger-events';
import { billOf } from '../runs/proposal';
import { decide, type LedgerCommand } from './decide';

const reason = 'Agreed';

describe('a waiver', () => {
  const data = { ...JANUARY, code: 'fixed', reason, text: 'Avgiften utgår' };
  const waived: LedgerEvent = { type: 'LineWaived', data };
  const waive = (change = {}): LedgerCommand => ({ type: 'Waive', data: { ...data, ...change } });
  const unwaive: LedgerCommand = { type: 'Unwaive', data: { ...JANUARY, code: 'fixed', reason } };
  const withdrawn: LedgerEvent = { type: 'WaiverWithdrawn', data: unwaive.data };

  it('is recorded once', () => {
    expect(decide(waive(), given([]))).toEqual([waived]);
    expect(decide(waive({ reason: 'Again' }), given([waived]))).toEqual([]);
    expect(decide(waive({ text: undefined }), given([waived]))).toEqual([]);
  });

  it('takes another text only after it has been withdrawn', () => {
    const other = waive({ text: 'Vi bjuder' });
    expect(refusal(() => decide(other, given([waived])))).toEqual({
      code: 'already-exists',
      path: ['text'],
      message:
        'fixed is already waived for C in 2025-01, with the text "Avgiften utgår": unwaive it first to change the text',
    });
    expect(decide(other, given([waived, withdrawn]))).toEqual([{ type: 'LineWaived', data: other.data }]);
  });

  it.each([
    [{ code: 'energy-tax' }, 'not-allowed', 'code'],
    [{ code: 'power' }, 'not-found', 'code'],
    [{ period: '2024-12' }, 'not-found', 'period'],
  ])('is refused for %j', (change, code, field) => {
    expect(refusal(() => decide(waive(change), given([])))).toMatchObject({ code, path: [field] });
  });

  it('can be withdrawn once', () => {
    expect(decide(unwaive, given([waived]))).toEqual([withdrawn]);
    expect(refusal(() => decide(unwaive, given([waived, withdrawn])))).toMatchObject({ code: 'nothing-to-do' });
  });
});

describe('a manual line', () => {
  const line = (description: string) => ({ ...JANUARY, description, amount: '100.00', vatPercent: '25', reason });
  const added = (description: string): LedgerEvent => ({ type: 'ManualLineAdded', data: line(description) });
  const add: LedgerCommand = { type: 'AddManualLine', data: line('Besök') };

  it('is added, but not twice', () => {
    expect(decide(add, given([added('Annat')]))).toEqual([added('Besök')]);
    expect(refusal(() => decide(add, given([added('Besök')])))).toMatchObject({ code: 'duplicate' });
  });

  it('may be the fiftieth, and not the fifty-first', () => {
    const lines = Array.from({ length: 50 }, (_, index) => added(`Rad ${index}`));
    expect(decide(add, given(lines.slice(1)))).toHaveLength(1);
    expect(refusal(() => decide(add, given(lines)))).toMatchObject({ code: 'limit-exceeded' });
  });

  it('is removed by the revision that added it', () => {
    const data = { ...JANUARY, line: 1, reason };
    const remove = (events: LedgerEvent[]) => decide({ type: 'RemoveManualLine', data }, given(events));
    const both = [added('Annat'), added('Besök')];
    expect(remove(both)).toEqual([{ type: 'ManualLineRemoved', data }]);
    expect(refusal(() => remove([...both, ...remove(both)])).message).toContain('it has 0 (Annat)');
  });
});

describe('a dispute', () => {
  const data = { contract: 'C', reason: 'Meter test' };
  const held: LedgerEvent = { type: 'ContractHeld', data };

  it('is recorded again only for a new reason', () => {
    expect(decide({ type: 'HoldContract', data }, given([]))).toEqual([held]);
    expect(decide({ type: 'HoldContract', data }, given([held]))).toEqual([]);
    expect(decide({ type: 'HoldContract', data: { ...data, reason } }, given([held]))).toHaveLength(1);
  });

  it('ends only if there is one', () => {
    const release: LedgerCommand = { type: 'ReleaseContract', data };
    expect(decide(release, given([held]))).toEqual([{ type: 'ContractReleased', data }]);
    expect(refusal(() => decide(release, given([])))).toMatchObject({ code: 'nothing-to-do' });
  });
});

describe('an approval', () => {
  const waiting = (owed: string): RecordedHold => ({
    reason: 'needs-approval',
    detail: 'Odd',
    digest: `#${owed}`,
    owed,
  });
  const held = (owed: string): LedgerEvent => ({ type: 'InvoiceHeld', data: { ...JANUARY, ...waiting(owed) } });
  const approved = (owed: string): LedgerEvent => ({ type: 'LinesApproved', data: { ...JANUARY, digest: `#${owed}` } });
  const approve = (events: LedgerEvent[], hold?: RecordedHold, owed?: string) => {
    const present = { bill: billOf(given(events), JANUARY.period), hold };
    return decide(
      { type: 'Approve', data: { ...JANUARY, owed, path: ['approvals', 0] } },
      { ...given(events), present },
    );
  };

  it('is for the lines that were held', () => {
    expect(approve([held('590.00')], waiting('590.00'), '590.00')).toEqual([approved('590.00')]);
  });

  it('first records lines that no run has seen', () => {
    expect(approve([held('590.00')], waiting('465.00'))).toEqual([held('465.00'), approved('465.00')]);
  });

  it('can be renewed at once when it has gone stale', () => {
    expect(approve([held('590.00'), approved('590.00')], waiting('465.00'))).toEqual([
      held('465.00'),
      approved('465.00'),
    ]);
  });

  it('is refused for another amount', () => {
    expect(refusal(() => approve([held('590.00')], waiting('465.00'), '590.00'))).toMatchObject({
      code: 'amount-changed',
      path: ['approvals', 0, 'owed'],
    });
  });

  it.each<[string, LedgerEvent[], RecordedHold | undefined, string]>([
    ['no run has held the period', [], waiting('590.00'), 'nothing-to-do'],
    ['it is approved already', [held('590.00'), approved('590.00')], undefined, 'nothing-to-do'],
    ['nothing holds it any longer', [held('590.00')], undefined, 'nothing-to-do'],
    ['something else holds it now', [held('590.00')], { reason: 'disputed', detail: 'Meter test' }, 'not-allowed'],
  ])('is refused when %s', (_, events, presentHold, code) => {
    expect(refusal(() => approve(events, presentHold))).toMatchObject({ code });
  });
});
