import type { Day } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { Company } from '#parties/rules';
import { sieVoucher } from './sie';
import { merged, type Posting, postingsOf, voucherOf } from './vouchers';

interface DayTotal {
  readonly count: number;
  readonly first: string;
  readonly last: string;
  readonly postings: readonly Posting[];
}

/** What a SIE file is written from. */
export type VoucherBook = Pick<Journal, 'add' | 'documents' | 'totals' | 'accounts' | 'vouchers' | 'written'>;

/** Takes documents a page at a time, and keeps only their vouchers: one for each document, or for each day of issue. */
export class Journal {
  documents = 0;
  /** What all of it comes to on each account. */
  totals: Posting[] = [];
  /** Every account that has been posted to, also if its postings cancel out. */
  private readonly used = new Map<string, Posting>();
  private readonly pages: Buffer[] = [];
  private readonly days = new Map<Day, DayTotal>();

  constructor(
    private readonly company: Company,
    private readonly per: 'document' | 'day',
  ) {}

  add(documents: readonly Document[]): void {
    const posted = documents.map((document) => ({ document, postings: postingsOf(document, this.company.accounts) }));
    const all = posted.flatMap(({ postings }) => postings);
    this.documents += documents.length;
    this.totals = merged([...this.totals, ...all]);
    for (const posting of all) this.used.set(posting.account, posting);
    if (this.per === 'day') for (const { document, postings } of posted) this.addToDay(document, postings);
    else
      this.pages.push(Buffer.concat(posted.map(({ document, postings }) => sieVoucher(voucherOf(document, postings)))));
  }

  get accounts(): Posting[] {
    return [...this.used.values()].sort((a, b) => a.account.localeCompare(b.account));
  }

  get vouchers(): number {
    return this.per === 'day' ? this.days.size : this.documents;
  }

  written(): Buffer[] {
    const days = [...this.days].map(([date, { count, first, last, postings }]) =>
      sieVoucher({ date, postings, text: `Fakturajournal, ${count} st, ${first} till ${last}` }),
    );
    return [...this.pages, ...days];
  }

  private addToDay({ issuedOn, number }: Document, postings: readonly Posting[]): void {
    const { count = 0, first = number, postings: before = [] } = this.days.get(issuedOn) ?? {};
    this.days.set(issuedOn, { count: count + 1, first, last: number, postings: merged([...before, ...postings]) });
  }
}
