/** What a document says in words, the same in the e-invoice and in the PDF. */
import { Decimal, grouped } from '#basics';
import { type Month, monthNumber, normalTimeText, yearOf } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { Party } from '#parties/rules';
import type { DocumentLine } from '#rating/rules';

const MONTHS = 'januari februari mars april maj juni juli augusti september oktober november december'.split(' ');

export const F_TAX = 'Godkänd för F-skatt';
export const OUTSIDE_VAT = 'Säljaren är inte skattskyldig för moms';
export const EXEMPT_FROM_VAT = 'Undantaget från moms';

/** A document as it is exported. */
export interface Outgoing extends Document {
  /** The parties are not as they were when it was issued, which it must then say. */
  readonly detailsUpdated?: boolean;
}

/** As in `1 448,1`, with non-breaking spaces. */
export function numberSv(value: Decimal | string): string {
  return grouped(value).replaceAll(' ', '\u00a0').replace('.', ',');
}

/** With öre, and with more decimals where the price has them. */
export function priceSv(price: string): string {
  const exact = new Decimal(price);
  return numberSv(exact.toFixed(Math.max(2, exact.decimalPlaces())));
}

export function monthSv(month: Month): string {
  return `${MONTHS[monthNumber(month) - 1] ?? ''} ${yearOf(month)}`;
}

export function titleOf({ kind }: Pick<Document, 'kind'>): string {
  return kind === 'invoice' ? 'Faktura' : 'Kreditfaktura';
}

export function seatOf({ seat }: Party): string | undefined {
  return seat && `Säte: ${seat}`;
}

/** What it credits or replaces, and why. */
export function correctionOf({ credits, replaces, reasonSv }: Document): string | undefined {
  const what = credits
    ? `Krediterar faktura ${credits} i sin helhet.`
    : replaces && `Ersätter faktura ${replaces}, som har krediterats.`;
  const why = reasonSv && `Orsak: ${reasonSv.replace(/\.$/, '')}.`;
  return [what, why].filter(Boolean).join(' ') || undefined;
}

/** The energy that was delivered, and how much of it was estimated. */
export function energyOf({ energy }: Document): string[] {
  return energy.map(({ month, kwh, estimatedKwh, taxKind }) => {
    const [all, estimated] = [new Decimal(kwh).abs(), new Decimal(estimatedKwh).abs()];
    const share = estimated.isZero() ? 'allt uppmätt' : `varav ${numberSv(estimated)} kWh beräknade`;
    const tax = taxKind === 'exempt' ? ' Befriad från energiskatt.' : '';
    return `${taxKind ? 'Uttag' : 'Inmatning'} ${monthSv(month)}: ${numberSv(all)} kWh, ${share}.${tax}`;
  });
}

/** What else the law or the reader needs to be told. */
export function remarksOf({ selfBilled, detailsUpdated }: Outgoing): string[] {
  return [
    selfBilled ? 'Självfakturering: köparen har ställt ut fakturan för säljarens räkning.' : [],
    detailsUpdated ? 'Parternas uppgifter har uppdaterats efter fakturadatum. Beloppen är oförändrade.' : [],
  ].flat();
}

/** What lies behind a line: its price in the tariff, and the hours that decided it. */
export function groundsOf(line: DocumentLine): string[] {
  const { description, yearEnd, listPrice, per, unit, taxKind, hours = [] } = line;
  const perUnit = unit === 'mån' || unit === 'st' ? '' : `/${unit}`;
  const deciding = hours.map(({ at, channel, power }) => {
    const [day = '', time = ''] = normalTimeText(at).split(' ');
    const text = `${day} kl. ${time} (${numberSv(power)} ${channel.startsWith('active') ? 'kW' : 'kVAr'})`;
    return text.replaceAll(' ', '\u00a0');
  });
  return [
    yearEnd && !/årsavräkning/i.test(description) ? 'Årsavräkning.' : [],
    listPrice && per
      ? `Periodens del av ${priceSv(listPrice)} kr${perUnit} per ${per === 'year' ? 'år' : 'månad'}.`
      : [],
    taxKind === 'northern' ? 'Nedsatt skattesats.' : [],
    hours.length > 0 ? `Avgörande ${hours.length === 1 ? 'timme' : 'timmar'}, normaltid: ${deciding.join(', ')}.` : [],
  ].flat();
}
