/** Gapless numbers. A series is a prefix and a count, and it keeps its prefix for good. */
import type { StoredDocument } from '../document';

export interface Series {
  readonly company: string;
  /** The producer that it is issued on behalf of. Empty for the company's own. */
  readonly producer: string;
  readonly prefix: string;
  readonly count: number;
}

export function seriesOf({
  company,
  selfBilled,
  customer,
  number,
}: Pick<StoredDocument, 'company' | 'selfBilled' | 'customer' | 'number'>): Series {
  const prefix = number.replace(/\d+$/, '');
  return { company, producer: selfBilled ? customer : '', prefix, count: Number(number.slice(prefix.length)) };
}

/** The company's id in capitals, unless another has taken that. */
export function defaultPrefix(company: string, taken: readonly string[]): string {
  let prefix = `${company.toUpperCase()}-`;
  while (taken.includes(prefix)) prefix += 'N-';
  return prefix;
}

/** Hands out one company's next numbers. */
export class Numbers {
  private readonly series: Map<string, Pick<Series, 'prefix' | 'count'>>;

  constructor(
    private readonly prefix: string,
    /** The company's own series, and those of the producers that may be asked for. */
    known: readonly Series[],
    /** How many producers have a series. */
    private producers: number,
  ) {
    this.series = new Map(known.map((series) => [series.producer, series]));
  }

  /** As in `SKARA-17`, and `SKARA-S2.5` for the second producer's fifth. */
  next(producer: string): string {
    const { prefix, count } = this.series.get(producer) ?? {
      prefix: producer ? `${this.prefix}S${++this.producers}.` : this.prefix,
      count: 0,
    };
    this.series.set(producer, { prefix, count: count + 1 });
    return `${prefix}${count + 1}`;
  }
}
