import { luhnDigit } from '#basics';

/**
 * The OCR reference of a number. It is 1 and the count; or on a self-billed document 2, the producer's series and the count;
 * or on a statement 3 and the count. Then come Bankgirot's length digit and check digit. No two of one grid company's agree.
 */
export function paymentReferenceOf(number: string): string {
  const [, series, count = ''] = /(?:S(\d+|F)\.)?(\d+)$/.exec(number) ?? [];
  const body =
    series === undefined || series === 'F'
      ? `${series ? 3 : 1}${count.padStart(7, '0')}`
      : `2${series.padStart(7, '0')}${count.padStart(4, '0')}`;
  const withLength = `${body}${(body.length + 2) % 10}`;
  return `${withLength}${luhnDigit(withLength)}`;
}

/** The number that has this OCR reference, at a grid company with this prefix. */
export function numberOfReference(reference: string, prefix: string): string | undefined {
  const [, kind, digits = ''] = /^([123])(\d{7,})\d\d$/.exec(reference) ?? [];
  const count = (text: string): string => text.replace(/^0+/, '');
  const number =
    kind === '2'
      ? `${prefix}S${count(digits.slice(0, 7))}.${count(digits.slice(7))}`
      : `${prefix}${kind === '3' ? 'SF.' : ''}${count(digits)}`;
  return kind && paymentReferenceOf(number) === reference ? number : undefined;
}
