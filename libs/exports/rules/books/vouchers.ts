/** Documents as double entries on the BAS chart of accounts. */
import { Decimal, sum, ZERO } from '#basics';
import type { Day, Month } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { Company } from '#parties/rules';
import type { DocumentLine } from '#rating/rules';
import { ENERGY_TAX_CODE, ownValue } from '#tariffs/rules';

/** A company's `accounts` can set any of these by its key, and any line by its code. */
const USUAL_ACCOUNTS = {
  receivables: ['1510', 'Kundfordringar'],
  'accrued-revenue': ['1790', 'Övriga förutbetalda kostnader och upplupna intäkter'],
  'accrued-cost': ['2990', 'Övriga upplupna kostnader och förutbetalda intäkter'],
  payables: ['2440', 'Leverantörsskulder'],
  'output-vat': ['2611', 'Utgående moms på försäljning inom Sverige, 25 %'],
  'output-vat-12': ['2621', 'Utgående moms på försäljning inom Sverige, 12 %'],
  'output-vat-6': ['2631', 'Utgående moms på försäljning inom Sverige, 6 %'],
  'input-vat': ['2641', 'Debiterad ingående moms'],
  [ENERGY_TAX_CODE]: ['2660', 'Punktskatter'],
  sales: ['3001', 'Försäljning inom Sverige, 25 % moms'],
  'sales-12': ['3002', 'Försäljning inom Sverige, 12 % moms'],
  'sales-6': ['3003', 'Försäljning inom Sverige, 6 % moms'],
  'sales-0': ['3004', 'Försäljning inom Sverige, momsfri'],
  compensation: ['4010', 'Inköp'],
} as const;

type Role = keyof typeof USUAL_ACCOUNTS;

const SALES: Readonly<Record<string, Role>> = { 12: 'sales-12', 6: 'sales-6', 0: 'sales-0' };
const OUTPUT_VAT: Readonly<Record<string, Role>> = { 12: 'output-vat-12', 6: 'output-vat-6' };

export interface Posting {
  readonly account: string;
  readonly name: string;
  /** Debit is positive. */
  readonly amount: Decimal;
}

export interface Voucher {
  readonly date: Day;
  readonly text: string;
  readonly postings: readonly Posting[];
}

/** Sums the postings by account, in the accounts' order. An account that comes to zero is left out. */
export function merged(postings: readonly Posting[]): Posting[] {
  const byAccount = new Map<string, Posting>();
  for (const posting of postings) {
    const before = byAccount.get(posting.account);
    byAccount.set(posting.account, { ...(before ?? posting), amount: sum([posting.amount, before?.amount ?? ZERO]) });
  }
  return [...byAccount.values()]
    .filter(({ amount }) => !amount.isZero())
    .sort((a, b) => a.account.localeCompare(b.account));
}

function roleOf({ selfBilled }: Document, { code, vatPercent }: DocumentLine): Role {
  if (selfBilled) return 'compensation';
  return code === ENERGY_TAX_CODE ? code : (SALES[vatPercent] ?? 'sales');
}

type Post = (role: Role, amount: string, sign: number, line?: DocumentLine) => Posting;

function postingTo(accounts: Company['accounts']): Post {
  return (role, amount, sign, line) => {
    const [usual, usualName] = USUAL_ACCOUNTS[role];
    const ofLine = line && ownValue(accounts, line.code);
    return {
      account: ofLine ?? ownValue(accounts, role) ?? usual,
      name: line && ofLine && ofLine !== usual ? line.description : usualName,
      amount: new Decimal(amount).times(sign),
    };
  };
}

/** A document's revenue or cost of one month, against the account for what is accrued. Taxes are not revenue. */
export function accruedPostingsOf(document: Document, month: Month, accounts: Company['accounts']): Posting[] {
  const [post, sign] = [postingTo(accounts), document.selfBilled ? -1 : 1];
  return document.lines
    .filter((line) => line.month === month && line.code !== ENERGY_TAX_CODE)
    .flatMap((line) => [
      post(document.selfBilled ? 'accrued-cost' : 'accrued-revenue', line.amount, sign),
      post(roleOf(document, line), line.amount, -sign, line),
    ]);
}

/** The postings balance, since a document's total is the sum of its lines and its VAT. */
export function postingsOf(document: Document, accounts: Company['accounts']): Posting[] {
  const { selfBilled, total, lines, vatRates } = document;
  const post = postingTo(accounts);
  const sign = selfBilled ? -1 : 1;
  return merged([
    post(selfBilled ? 'payables' : 'receivables', total, sign),
    ...lines.map((line) => post(roleOf(document, line), line.amount, -sign, line)),
    ...vatRates.map(({ percent, vat }) =>
      post(selfBilled ? 'input-vat' : (OUTPUT_VAT[percent] ?? 'output-vat'), vat, -sign),
    ),
  ]);
}

/** A voucher names the customer by id: the books are kept for seven years, and an erasure does not reach them. */
export function voucherOf(document: Document, postings: readonly Posting[]): Voucher {
  const { kind, selfBilled, number, customer, period, issuedOn, paymentReference } = document;
  const [own, onBehalf] = kind === 'invoice' ? ['Faktura', 'Självfaktura'] : ['Kreditfaktura', 'Kredit självfaktura'];
  return {
    date: issuedOn,
    text: `${selfBilled ? onBehalf : own} ${number}, ${period}, kund ${customer}, ${document.collective ? 'samlingsfaktura' : `OCR ${paymentReference}`}`,
    postings,
  };
}
