/** Numbers as the command line prints them, and times on Swedish normal time, as billing has them. */
import { Decimal, grouped } from '#basics';
import type { Document, OfPeriod } from '#invoicing/rules';
import type { Channel } from '#metering/rules';
import type { Party } from '#parties/rules';
import type { Hold } from '#rating/rules';

export const NOTHING = '–';

export function numeral(value: Decimal | string | number | null | undefined, decimals?: number): string {
  if (value === null || value === undefined) return NOTHING;
  const text = decimals === undefined ? value : new Decimal(value).toFixed(decimals);
  return grouped(text).replaceAll(' ', '\u00a0').replace('-', '−');
}

export function signed(value: Decimal, decimals = 2): string {
  return value.isZero() ? NOTHING : (value.gt(0) ? '+' : '') + numeral(value, decimals);
}

export function counted(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Capitalises the text, unless it starts with a name such as `activeImport`. */
export function sentence(text: string): string {
  return text.replace(/^[a-z](?![a-z]*[A-Z])/, (first) => first.toUpperCase());
}

function timeFormat(options: Intl.DateTimeFormatOptions): (time: number | string) => string {
  const format = new Intl.DateTimeFormat('en-GB', { timeZone: 'Etc/GMT-1', ...options });
  return (time) => format.format(new Date(time)).replaceAll(',', '').replace('Sept ', 'Sep ').replace(/Sept$/, 'Sep');
}

export const monthName = timeFormat({ month: 'long', year: 'numeric' });
export const shortMonth = timeFormat({ month: 'short' });
export const shortDay = timeFormat({ day: 'numeric', month: 'short' });
export const longDay = timeFormat({ weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' });
export const clockTime = timeFormat({ hour: '2-digit', minute: '2-digit' });
export const shortTime = (time: number | string): string => `${shortDay(time)} ${clockTime(time)}`;

export const CHANNEL_NAMES: Record<Channel, string> = {
  activeImport: 'Consumption',
  activeExport: 'Feed-in',
  reactiveImport: 'Reactive drawn',
  reactiveExport: 'Reactive fed in',
};

export function powerUnit(channel: Channel): string {
  return channel.startsWith('active') ? 'kW' : 'kVAr';
}

export const HOLD_NAMES: Record<Hold['reason'], string> = {
  'needs-approval': 'Needs approval',
  'missing-readings': 'Missing readings',
  'missing-price': 'Missing price',
  'missing-terms': 'Missing terms',
  'missing-details': 'Missing details',
  'calculation-failed': 'Calculation failed',
  disputed: 'Disputed',
};

export function kindName({ kind, selfBilled }: Pick<Document, 'kind' | 'selfBilled'>): string {
  return sentence(`${selfBilled ? 'self-billed ' : ''}${kind.replace('-', ' ')}`);
}

export function addressText({ address }: Pick<Party, 'address'>): string | undefined {
  return address && `${address.street}, ${address.postalCode} ${address.city}`;
}

export function periodName({ contract, period }: OfPeriod): string {
  return `${contract} for ${monthName(period)}`;
}

export function customerOf({ selfBilled, seller, buyer }: Document): string {
  return (selfBilled ? seller : buyer).name;
}
