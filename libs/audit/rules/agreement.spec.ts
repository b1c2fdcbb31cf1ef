import { negatedAmounts, type StoredDocument } from '#invoicing/rules';
import { CALCULATION } from '#rating/rules';
import { delivered, INVOICE, READINGS, recomputedWith } from '../../../test/audit/example-invoice';
import { judgeCreditNote, judgeInvoice } from './agreement';

const AGREES = { verdict: 'agrees', differences: [] };
const invoice = { ...INVOICE, calculation: CALCULATION };
const note: StoredDocument = { ...invoice, ...negatedAmounts(invoice), kind: 'credit-note', credits: 'X-1' };
const { bill } = recomputedWith();
const corrected = recomputedWith([...READINGS, delivered('third', 11, [110])]).bill;

test('an invoice agrees with its inputs, whatever the order and wording of its lines', () => {
  const lines = invoice.lines.map((line) => ({ ...line, description: 'Other words' })).reverse();
  expect(judgeInvoice({ ...invoice, lines }, bill)).toEqual(AGREES);
});

test('each amount and quantity that differs is named', () => {
  // 10 kWh more, at 0.1 kr.
  expect(judgeInvoice(invoice, corrected)).toEqual({
    verdict: 'differs',
    differences: [
      'transfer of 2025-01 is 280.00, and its inputs give 281.00',
      'the quantity of transfer of 2025-01 is 2 800, and its inputs give 2 810',
      'net is 8 280.00, and its inputs give 8 281.00',
      'vat is 2 070.00, and its inputs give 2 070.25',
      'total is 10 350.00, and its inputs give 10 351.25',
    ],
  });
});

test.each([
  [{ customer: 'L' }, 'customer is L, and its inputs give K'],
  [{ lines: invoice.lines.slice(1) }, 'transfer of 2025-01 is absent, and its inputs give 280.00'],
  [
    { lines: [...invoice.lines, invoice.lines[0]!] },
    'transfer of 2025-01 is 280.00 and 280.00, and its inputs give 280.00',
  ],
])('another customer, a missing line and a doubled line all differ (%#)', (change, difference) => {
  expect(judgeInvoice({ ...invoice, ...change }, bill).differences).toContain(difference);
});

test('inputs that would hold the invoice do not agree with it', () => {
  const { differences } = judgeInvoice(invoice, recomputedWith(READINGS.slice(1)).bill);
  expect(differences[0]).toMatch(/^its inputs are not enough to bill: activeImport lacks 23 hours/);
});

test('a difference is no fault if another version of the calculation issued the invoice', () => {
  const older = { ...invoice, calculation: CALCULATION - 1 };
  expect([judgeInvoice(older, corrected).verdict, judgeInvoice(older, bill).verdict]).toEqual([
    'other-calculation',
    'agrees',
  ]);
});

test('a credit note must mirror a standing invoice, in any calculation, and have a cause', () => {
  expect(judgeCreditNote(note, invoice, corrected)).toEqual(AGREES);
  expect(judgeCreditNote(note, undefined, corrected).differences).toEqual(['it credits X-1, which did not stand']);
  expect(judgeCreditNote(note, invoice, bill).differences).toEqual(['its inputs give X-1 as it stood']);
  expect(judgeCreditNote({ ...note, total: '-1.00', calculation: 0 }, invoice, corrected)).toEqual({
    verdict: 'differs',
    differences: ['total is -1.00, and X-1 gives -10 350.00'],
  });
});
