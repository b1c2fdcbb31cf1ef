/** What a document says in words, the same in the e-invoice and in the PDF. */
import { Decimal, grouped } from '#basics';
import { type Month, monthNumber, normalTimeText, yearOf } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { MeterInUse } from '#metering/rules';
import type { Party } from '#parties/rules';

const MONTHS = 'januari februari mars april maj juni juli augusti september oktober november december'.split(' ');

export const F_TAX = 'Godkänd för F-skatt';
export const OUTSIDE_VAT = 'Säljaren är inte skattskyldig för moms';
export const BY_STATEMENT = 'Beloppet ingår i en samlingsfaktura och ska inte betalas för sig.';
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

export const kronor = (amount: string): string => `${numberSv(amount)}\u00a0kr`;

export function counted(count: number, one: string, many: string): string {
  return `${numberSv(String(count))} ${Math.abs(count) === 1 ? one : many}`;
}

/** An instant on normal time, as in `2025-03-10 kl. 03:00`. It is not broken between lines. */
export function instantSv(instant: string): string {
  return normalTimeText(instant).replace(' ', '\u00a0kl.\u00a0');
}

export function streetAddressSv({ street, postalCode, city }: NonNullable<Party['address']>): string {
  return `${street}, ${postalCode.replace(/^(\d{3})(\d\d)$/, '$1\u00a0$2')}\u00a0${city}`;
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

/** What a replacement that is paid on its own means for a customer who has, or has not, paid what it replaces. */
export function differenceOf({
  billedBefore,
  difference,
  total,
  replaces,
  collective,
  selfBilled,
}: Document): string[] {
  if (billedBefore === undefined || difference === undefined || collective) return [];
  const size = kronor(difference.replace('-', ''));
  const [more, less] = selfBilled
    ? [`får ni ${size} till`, `är ni skyldiga ${size}`]
    : [`återstår ${size} att betala`, `har ni ${size} till godo`];
  const outcome = new Decimal(difference).isZero() ? 'återstår inget' : difference.startsWith('-') ? less : more;
  return [
    `Tidigare fakturerat: ${kronor(billedBefore)}. Nytt belopp: ${kronor(total)}. Skillnad: ${kronor(difference)}.`,
    `Om faktura ${replaces} redan är ${selfBilled || billedBefore.startsWith('-') ? 'utbetald' : 'betald'} ${outcome}. Annars gäller hela det nya beloppet.`,
  ];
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
export function remarksOf({ selfBilled, collective, detailsUpdated }: Outgoing): string[] {
  return [
    collective ? BY_STATEMENT : [],
    selfBilled ? 'Självfakturering: köparen har ställt ut fakturan för säljarens räkning.' : [],
    detailsUpdated ? 'Parternas uppgifter har uppdaterats efter fakturadatum. Beloppen är oförändrade.' : [],
  ].flat();
}

function meterText({ meter, constant, from, until, firstRegister, lastRegister }: MeterInUse): string {
  const at = (register: string | undefined, instant: string): string[] =>
    register === undefined
      ? []
      : [`${numberSv(register)} kWh (${instantSv(instant).replace(/\u00a0kl.\u00a000:00$/, '')})`];
  const registers = [...at(firstRegister, from), ...at(lastRegister, until)].join(' till ');
  const facts = [
    registers && `mätarställning ${registers}`,
    constant !== '1' && `konstant ${numberSv(constant)}`,
  ].filter(Boolean);
  return `${['Mätare', meter].filter(Boolean).join(' ')}${facts.length > 0 ? `: ${facts.join(', ')}` : ''}.`;
}

/** The meters with their registers, and what the facility is expected to use or feed in. */
export function meteringOf({ meters = [], expectedAnnualKwh, energy }: Document): string[] {
  const annual = energy[0]?.taxKind ? 'årsförbrukning' : 'årlig inmatning';
  return [
    ...meters.map(meterText),
    ...(expectedAnnualKwh ? [`Beräknad ${annual}: ${numberSv(expectedAnnualKwh)} kWh.`] : []),
  ];
}

/** How to reach the grid company, as pairs of a label and a text. */
export function contactsOf({ phone, email, website, outagePhone, complaints }: Party): [string, string][] {
  const all = { Kundservice: phone, Felanmälan: outagePhone, 'E-post': email, Webb: website, Klagomål: complaints };
  return Object.entries(all).filter((pair): pair is [string, string] => pair[1] !== undefined);
}
