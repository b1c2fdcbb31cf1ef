/** What the service's codes are called on the page. The Swedish words are those of the glossary. */
import type { Document, OfPeriod } from '#invoicing/rules';
import type { Channel } from '#metering/rules';
import type { Party } from '#parties/rules';
import type { Hold } from '#rating/rules';
import { monthName, sentence } from './format';
import { t } from './language';

export type Names = Readonly<Partial<Record<string, string>>>;

export const INVOICES = t<[string, string]>(['invoice', 'invoices'], ['faktura', 'fakturor']);
export const DOCUMENTS = t<[string, string]>(['document', 'documents'], ['dokument', 'dokument']);

export const CHANNEL_NAMES: Record<Channel, string> = {
  activeImport: t('consumption', 'uttag'),
  activeExport: t('feed-in', 'inmatning'),
  reactiveImport: t('reactive power drawn', 'reaktivt uttag'),
  reactiveExport: t('reactive power fed in', 'reaktiv inmatning'),
};

export const channelName = (channel: Channel): string => sentence(CHANNEL_NAMES[channel]);
export const powerUnit = (channel: Channel): string => (channel.startsWith('active') ? 'kW' : 'kVAr');

export const HOLD_NAMES: Record<Hold['reason'], string> = {
  'needs-approval': t('Needs approval', 'Kräver attest'),
  'missing-readings': t('Missing readings', 'Mätvärden saknas'),
  'missing-price': t('Missing price', 'Pris saknas'),
  'missing-terms': t('Missing terms', 'Villkor saknas'),
  'missing-details': t('Missing details', 'Uppgifter saknas'),
  'calculation-failed': t('Calculation failed', 'Beräkningen misslyckades'),
  disputed: t('Disputed', 'Tvist'),
};

/** In English, a code's own words will do. */
const SWEDISH: Names = {
  'above-capacity': 'över kapaciteten',
  'register-leap': 'hopp i mätarställningen',
  'stale-register': 'upprepad mätarställning',
  spike: 'effektspik',
  overrun: 'överuttag',
  'overrun-winter': 'överuttag vintertid',
  'repeated-overruns': 'upprepade överuttag',
  'reactive-feed-in': 'reaktiv inmatning',
  'above-tariff-limit': 'över tariffens gräns',
  'below-tariff-limit': 'under tariffens gräns',
  'net-exporter': 'nettoproducent',
  'calculation-failed': 'beräkningen misslyckades',
  zeros: 'nollvärden',
  'unknown-meter': 'okänd mätare',
  'no-contract': 'avtal saknas',
  'readings-at-summed-point': 'mätvärden på summerad punkt',
  'silent-meter': 'tyst mätare',
  'no-readings': 'inga mätvärden',
  'silent-head-end': 'tyst insamlingssystem',
  'late-change': 'sen ändring',
  'change-before-takeover': 'ändring före övertagandet',
  'compensation-due': 'avbrottsersättning ska betalas',
  'final-invoice-overdue': 'slutfakturan är sen',
  'energy-tax-ending': 'energiskatt saknas snart',
  'offset-reset': 'mätvärden kan ha gått förlorade',
  'topic-compacted': 'Kafka komprimerar',
  'ledger-confirmed': 'reskontran är bekräftad',
  'too-small': 'för liten',
  'too-old': 'för gammal',
  declined: 'avböjd',
  measured: 'uppmätt',
  estimated: 'beräknat',
  corrected: 'rättat',
  interpolation: 'interpolering',
  'like-days': 'jämförbara dagar',
  registers: 'mätarställningar',
  'high-load': 'höglasttid',
  reduced: 'nedsatt',
  read: 'läsare',
  operate: 'handläggare',
  admin: 'administratör',
};

/** The name of a kind of notice, a check, a quality, a method of estimation, a cause or a role. */
export function nameOf(code: string): string {
  return code
    .split('+')
    .map((part) => t(undefined, SWEDISH[part.replace(' ', '-')]) ?? part.replaceAll('-', ' '))
    .join(t(' and ', ' och '));
}

/** Lines are called what the invoice calls them, which is Swedish in either language. */
export function lineName(code: string, names: Names = {}): string {
  const common: Names = {
    'energy-tax': 'Energiskatt',
    manual: 'Manuella rader',
    'outage-compensation': 'Avbrottsersättning',
  };
  return names[code] ?? common[code] ?? sentence(nameOf(code));
}

/** The fields of contracts and parties, as the service's sentences name them. */
export const FIELD_NAMES: Names = {
  subscribedKw: t('subscription', 'abonnerad effekt'),
  subscribedWinterKw: t('winter subscription', 'abonnerad vintereffekt'),
  preliminaryKw: t('preliminary power', 'preliminär effekt'),
  preliminaryWinterKw: t('preliminary winter power', 'preliminär vintereffekt'),
  expectedAnnualKwh: t('expected annual use', 'beräknad årsförbrukning'),
  meteringPoint: t('metering point', 'mätpunkt'),
  billFrom: t('billed from', 'faktureras från'),
  energyTax: t('energy tax', 'energiskatt'),
  vatLiable: t('liable to VAT', 'momspliktig'),
  reactiveMetered: t('reactive metering', 'reaktiv mätning'),
  orgNumber: t('organisation number', 'organisationsnummer'),
  vatNumber: t('VAT number', 'momsregistreringsnummer'),
  endpoint: t('Peppol id', 'Peppol-id'),
  ...t<Names>(
    {},
    {
      name: 'namn',
      address: 'adress',
      email: 'e-post',
      reference: 'referens',
      billing: 'fakturering',
      changes: 'ändringar',
      cancelled: 'makulerat',
      from: 'från',
      through: 'till och med',
      none: 'inget',
      or: 'eller',
    },
  ),
};

export function kindName({ kind, selfBilled }: Pick<Document, 'kind' | 'selfBilled'>): string {
  if (kind === 'invoice') return selfBilled ? t('Self-billed invoice', 'Självfaktura') : t('Invoice', 'Faktura');
  return selfBilled ? t('Self-billed credit note', 'Kreditsjälvfaktura') : t('Credit note', 'Kreditfaktura');
}

export function addressText({ address }: Pick<Party, 'address'>): string | undefined {
  return address && `${address.street}, ${address.postalCode} ${address.city}`;
}

export function periodName({ contract, period }: OfPeriod): string {
  return `${contract} ${t('for', 'för')} ${monthName(period)}`;
}

export function customerOf({ selfBilled, seller, buyer }: Document): string {
  return (selfBilled ? seller : buyer).name;
}

/** Headings that many tables and lists share. */
export const LABELS = {
  acts: t('Actions', 'Åtgärder'),
  channel: t('Channel', 'Kanal'),
  contract: t('Contract', 'Avtal'),
  customer: t('Customer', 'Kund'),
  due: t('Due', 'Förfaller'),
  from: t('From', 'Från'),
  issued: t('Issued', 'Utfärdad'),
  line: t('Line', 'Rad'),
  meter: t('Meter', 'Mätare'),
  month: t('Month', 'Månad'),
  net: t('Net', 'Netto'),
  number: t('Number', 'Nummer'),
  period: 'Period',
  point: t('Metering point', 'Mätpunkt'),
  reference: t('OCR reference', 'OCR-nummer'),
  show: t('Show', 'Visa'),
  tariff: 'Tariff',
  through: t('Through', 'Till och med'),
  total: t('Total', 'Totalt'),
  until: t('Until', 'Till'),
  vat: t('VAT', 'Moms'),
  withVat: t('SEK with VAT', 'Kr med moms'),
  year: t('Year', 'År'),
};
