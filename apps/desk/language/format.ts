/** Numbers and times in the page's language. Times are on Swedish normal time, as billing has them. */
import { Decimal, grouped } from '#basics';
import { t } from './language';

export const NOTHING = '–';
export const SEK = t('SEK', 'kr');

export function numeral(value: Decimal | string | number | null | undefined, decimals?: number): string {
  if (value === null || value === undefined) return NOTHING;
  const text = decimals === undefined ? value : new Decimal(value).toFixed(decimals);
  return grouped(text).replaceAll(' ', '\u00a0').replace('-', '−').replace('.', t('.', ','));
}

export function signed(value: Decimal | string): string {
  const amount = new Decimal(value);
  return amount.isZero() ? NOTHING : (amount.gt(0) ? '+' : '') + numeral(amount, 2);
}

export const kronor = (amount: Decimal | string | undefined): string => `${numeral(amount, 2)}\u00a0${SEK}`;

export function counted(count: number, [one, many]: readonly [string, string]): string {
  return `${numeral(count)} ${count === 1 ? one : many}`;
}

/** Reads a number as people type it in either language, with at most so many decimals. */
export function typedNumber(typed: string, decimals: number): string | undefined {
  const text = typed.trim().replace(/^[−–]/, '-').replace(/^-\s+/, '-').replace(/^\+/, '');
  const [, whole, fraction = ''] = /^(-?(?:\d+|\d{1,3}(?:\s\d{3})+))(?:[.,](\d+))?$/.exec(text) ?? [];
  if (whole === undefined || fraction.length > decimals) return undefined;
  return whole.replace(/\s/g, '') + (fraction && `.${fraction}`);
}

/** In Swedish, a formula's numbers get decimal commas, and so its arguments are parted by semicolons. */
export function formulaText(formula: string): string {
  return t(
    formula,
    formula.replace(/\(.*\)/, (inner) => inner.replaceAll(', ', '; ')).replace(/(?<=\d)\.(?=\d)/g, ','),
  );
}

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function timeFormat(options: Intl.DateTimeFormatOptions): (time: number | string) => string {
  const format = new Intl.DateTimeFormat(t('en-GB', 'sv-SE'), { timeZone: 'Etc/GMT-1', ...options });
  return (time) =>
    format
      .format(new Date(time))
      .replace(/[,.]/g, '')
      .replace(/Sept\b/, 'Sep');
}

export const monthName = timeFormat({ month: 'long', year: 'numeric' });
export const shortMonth = timeFormat({ month: 'short' });
export const shortDay = timeFormat({ day: 'numeric', month: 'short' });
export const longDay = timeFormat({ weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' });
export const clockTime = timeFormat({ hour: '2-digit', minute: '2-digit' });
export const shortTime = (time: number | string): string => `${shortDay(time)} ${clockTime(time)}`;
