import { grouped } from '#basics';
import { type Hour, hourText, type Month, normalTimeText } from '#calendar';
import type { Channel } from '#metering/rules';
import type { Gap } from './determinants/determinants';

const timeOf = (hour: Hour): string => normalTimeText(hourText(hour));

/**
 * What a calculation needed and did not have. It goes on with 0 in their place, so that forecasts and advice can use
 * the hours that there are, but nothing is billed while any is noted. Each getter describes the earliest of its kind.
 */
export class Unknowns {
  private parameter?: { readonly name: string; readonly month: Month; readonly other?: string };
  private price?: { readonly tariff: string; readonly name: string; readonly month: Month };
  private readonly gaps: (Gap & { readonly month: Month; readonly channel: Channel })[] = [];
  private unpriced?: Hour;

  /** `other` is the id of the point's other contract, if it is that one which lacks the parameter. */
  noteParameter(name: string, month: Month, other?: string): void {
    if (!this.parameter || month < this.parameter.month) this.parameter = { name, month, other };
  }

  notePrice(tariff: string, name: string, month: Month): void {
    if (!this.price || month < this.price.month) this.price = { tariff, name, month };
  }

  noteGap(channel: Channel, month: Month, gap: Gap): void {
    if (!this.gaps.some((other) => other.month === month && other.channel === channel))
      this.gaps.push({ ...gap, month, channel });
  }

  noteUnpriced(hour: Hour): void {
    this.unpriced = Math.min(hour, this.unpriced ?? hour);
  }

  get terms(): string | undefined {
    if (!this.parameter) return undefined;
    const { name, month, other } = this.parameter;
    return other === undefined
      ? `the contract has no ${name}, which its tariff uses in ${month}`
      : `the point's other contract, ${other}, has no ${name}, which this one's tariff uses in ${month}`;
  }

  get readings(): string | undefined {
    const [gap] = this.gaps.toSorted((a, b) => a.month.localeCompare(b.month));
    if (!gap) return undefined;
    const hours = this.gaps.reduce((total, other) => total + (other.channel === gap.channel ? other.hours : 0), 0);
    return `${gap.channel} lacks ${grouped(hours)} ${hours === 1 ? 'hour:' : 'hours, the first'} ${timeOf(gap.first)}`;
  }

  get listedPrices(): string | undefined {
    const { price } = this;
    return price && `${price.tariff} has no price ${price.name} for ${price.month}`;
  }

  /** The tariff's own prices, or else spot prices. */
  get prices(): string | undefined {
    if (this.price || this.unpriced === undefined) return this.listedPrices;
    return `there is no spot price for ${timeOf(this.unpriced)}`;
  }
}
