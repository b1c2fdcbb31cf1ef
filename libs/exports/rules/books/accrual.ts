import { uniqBy } from 'es-toolkit/array/uniqBy';
import { type Day, lastDayOf, type Month } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { Company } from '#parties/rules';
import type { VoucherBook } from './journal';
import { sieVoucher } from './sie';
import { accruedPostingsOf, merged, type Posting } from './vouchers';

/**
 * Moves revenue to the month that it belongs to: one voucher on the month's last day, for what was invoiced after it, and a
 * reversal on each day of issue, when the documents' own vouchers book it.
 */
export class Accrual implements VoucherBook {
  documents = 0;
  private readonly days = new Map<Day, Posting[]>();

  constructor(
    private readonly company: Company,
    private readonly month: Month,
  ) {}

  add(documents: readonly Document[]): void {
    for (const document of documents) {
      const postings = accruedPostingsOf(document, this.month, this.company.accounts);
      if (document.issuedOn <= lastDayOf(this.month) || postings.length === 0) continue;
      this.documents++;
      this.days.set(document.issuedOn, merged([...(this.days.get(document.issuedOn) ?? []), ...postings]));
    }
  }

  /** What is accrued. The reversals are left out, since they would cancel it. */
  get totals(): Posting[] {
    return merged([...this.days.values()].flat());
  }

  get accounts(): Posting[] {
    return uniqBy([...this.days.values()].flat(), ({ account }) => account).sort((a, b) =>
      a.account.localeCompare(b.account),
    );
  }

  get vouchers(): number {
    return this.days.size > 0 ? this.days.size + 1 : 0;
  }

  written(): Buffer[] {
    const { month, days } = this;
    const reversals = [...days].map(([date, postings]) => ({
      date,
      text: `Återföring av upplupen intäkt ${month}`,
      postings: postings.map((posting) => ({ ...posting, amount: posting.amount.neg() })),
    }));
    const accrual = { date: lastDayOf(month), text: `Upplupen intäkt ${month}`, postings: this.totals };
    return days.size > 0 ? [accrual, ...reversals].map(sieVoucher) : [];
  }
}
