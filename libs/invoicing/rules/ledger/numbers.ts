/** Documents are numbered without gaps. A number is its series' prefix and a count, and a prefix never changes. */
import { indexBy } from '#basics';
import type { StoredDocument } from '../documents/document';

export interface Series {
  readonly company: string;
  /** The producer on whose behalf it is issued. It is empty for the company's own series. */
  readonly producer: string;
  readonly prefix: string;
  readonly count: number;
}

type Numbered = Pick<StoredDocument, 'company' | 'selfBilled' | 'customer' | 'number'>;

export function partsOfNumber(number: string): Pick<Series, 'prefix' | 'count'> {
  const prefix = number.replace(/\d+$/, '');
  return { prefix, count: Number(number.slice(prefix.length)) };
}

/** A document's series, as it stands once the document is issued. */
export function seriesOf({ company, selfBilled, customer, number }: Numbered): Series {
  const { prefix, count } = partsOfNumber(number);
  return { company, producer: selfBilled ? customer : '', prefix, count };
}

/** Statements have a series of their own, as in `SKARA-SF.3`. */
export function statementNumberAfter(last: string | undefined, companyPrefix: string): string {
  const { prefix, count } = partsOfNumber(last ?? `${companyPrefix}SF.0`);
  return `${prefix}${count + 1}`;
}

export function beginsProducerSeries({ producer, count }: Series): boolean {
  return producer !== '' && count === 1;
}

/** Where one company's series stand. */
export class Numbers {
  private readonly series: Map<string, Series>;

  constructor(
    private readonly prefix: string,
    /** The company's own series, and those of the producers that may be asked for. */
    known: readonly Series[],
    /** How many producers have a series. */
    private producers: number,
  ) {
    this.series = indexBy(known, ({ producer }) => producer);
  }

  /**
   * The next number, as in `SKARA-17`, or `SKARA-S2.5` for the second producer's fifth. `decided` are the documents
   * that the same decision issues before this one.
   */
  next(producer: string, decided: readonly Numbered[]): string {
    const last = decided.map(seriesOf).findLast((one) => one.producer === producer) ?? this.series.get(producer);
    if (last) return `${last.prefix}${last.count + 1}`;
    return producer ? `${this.prefix}S${this.producers + 1}.1` : `${this.prefix}1`;
  }

  copy(): Numbers {
    return new Numbers(this.prefix, [...this.series.values()], this.producers);
  }

  record(document: Numbered): void {
    const series = seriesOf(document);
    this.series.set(series.producer, series);
    if (beginsProducerSeries(series)) this.producers++;
  }
}
