import { DateTime } from 'luxon';
import { grouped } from '#basics';
import type { Month } from '#calendar';

export interface Wording {
  readonly en: string;
  readonly sv: string;
}

const WORDS: Readonly<Record<string, Wording | undefined>> = {
  undefined: { en: 'none', sv: 'inget' },
  true: { en: 'yes', sv: 'ja' },
  false: { en: 'no', sv: 'nej' },
  standard: { en: 'standard', sv: 'normal' },
  northern: { en: 'northern', sv: 'nedsatt' },
  exempt: { en: 'exempt', sv: 'befriad' },
  monthly: { en: 'monthly', sv: 'varje månad' },
  bimonthly: { en: 'bimonthly', sv: 'varannan månad' },
  quarterly: { en: 'quarterly', sv: 'varje kvartal' },
};

type Plain = string | boolean | undefined;

function worded(value: Plain): Wording {
  const text = String(value);
  const shown = /^-?[\d.]+$/.test(text) ? grouped(text) : text;
  return WORDS[text] ?? { en: shown, sv: shown.replace('.', ',') };
}

export function changed(subject: Wording, before: Plain, after: Plain, unit = ''): Wording {
  const [was, is] = [worded(before), worded(after)];
  return {
    en: `${subject.en} changed from ${was.en} to ${is.en} ${unit}`.trimEnd(),
    sv: `${subject.sv} ändrades från ${was.sv} till ${is.sv} ${unit}`.trimEnd(),
  };
}

function formatted(time: DateTime, format: string): Wording {
  return { en: time.toFormat(format, { locale: 'en' }), sv: time.toFormat(format, { locale: 'sv' }) };
}

export function monthName(month: Month): Wording {
  return formatted(DateTime.fromISO(month), 'LLLL yyyy');
}

/** As in `12 February 10:00`. In summer it says that this is normal time, since the wall clock differs. */
export function instantName(ms: number): Wording {
  const time = DateTime.fromMillis(ms, { zone: 'UTC+1' });
  const { en, sv } = formatted(time, 'd MMMM HH:mm');
  return time.setZone('Europe/Stockholm').isInDST ? { en: `${en} normal time`, sv: `${sv} normaltid` } : { en, sv };
}

export function since(month: Month, { en, sv }: Wording): Wording {
  return { en: `${en}, as of ${monthName(month).en}`, sv: `${sv}, från och med ${monthName(month).sv}` };
}
