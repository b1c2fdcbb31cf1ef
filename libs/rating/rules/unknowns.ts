import { grouped } from '#basics';
import { type Hour, hourText, type Month, normalTimeText } from '#calendar';
import type { Channel } from '#metering/rules';
import type { Parameter } from '#tariffs/rules';
import type { Gap } from './determinants/determinants';

const timeOf = (hour: Hour): string => normalTimeText(hourText(hour));

/**
 * What a calculation needed and did not have. It goes on with 0 in their place, so that forecasts and advice can use
 * the hours that there are, but nothing is billed while any is noted. Each getter describes the earliest of its kind.
 */
export class Unknowns {
  private parameter?: { readonly name: Parameter; readonly month: Month };
  private readonly gaps: (Gap & { readonly month: Month; readonly channel: Channel })[] = [];
  private unpriced?: Hour;

  noteParameter(name: Parameter, month: Month): void {
    if (!this.parameter || month < this.parameter.month) this.parameter = { name, month };
  }

  noteGap(channel: Channel, month: Month, gap: Gap): void {
    if (!this.gaps.some((other) => other.month === month && other.channel === channel))
      this.gaps.push({ ...gap, month, channel });
  }

  noteUnpriced(hour: Hour): void {
    this.unpriced = Math.min(hour, this.unpriced ?? hour);
  }

  get terms(): string | undefined {
    const { parameter } = this;
    return parameter && `the contract has no ${parameter.name}, which its tariff uses in ${parameter.month}`;
  }

  get readings(): string | undefined {
    const [gap] = this.gaps.toSorted((a, b) => a.month.localeCompare(b.month));
    if (!gap) return undefined;
    const hours = this.gaps.reduce((total, other) => total + (other.channel === gap.channel ? other.hours : 0), 0);
    return `${gap.channel} lacks ${grouped(hours)} ${hours === 1 ? 'hour:' : 'hours, the first'} ${timeOf(gap.first)}`;
  }

  get spotPrices(): string | undefined {
    return this.unpriced === undefined ? undefined : `there is no spot price for ${timeOf(this.unpriced)}`;
  }
}
