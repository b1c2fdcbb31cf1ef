import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import type { Document, ShownLine } from '#invoicing';
import type { Party } from '#parties';
import type { DocumentLine } from '#rating';
import { table } from '../../table';
import { labelled } from '../../text';

const MAX_SHOWN_HOURS = 3;

function kindOf({ kind, selfBilled }: Document): string {
  return `${selfBilled ? 'self-billed ' : ''}${kind.replace('-', ' ')}`;
}

export function paymentText({
  dueOn,
  seller,
  paymentReference,
}: Pick<Document, 'dueOn' | 'seller' | 'paymentReference'>): string {
  return `due ${dueOn}${seller.bankgiro ? ` · Bankgiro ${seller.bankgiro}` : ''} · OCR ${paymentReference}`;
}

export function partyText({ name, address, orgNumber, vatNumber }: Party): string {
  return [name, address && `${address.street}, ${address.postalCode} ${address.city}`, orgNumber, vatNumber]
    .filter(Boolean)
    .join(' · ');
}

function hoursText({ hours = [] }: DocumentLine): string {
  const shown = hours.slice(0, MAX_SHOWN_HOURS).map(({ at, power, channel }) => {
    return `${grouped(power)} ${channel.startsWith('active') ? 'kW' : 'kVAr'} at ${normalTimeText(at)}`;
  });
  return [...shown, ...(hours.length > shown.length ? ['…'] : [])].join(', ');
}

/** A fee for some days has no price for one of them, so the tariff's is shown. */
function inDays({ days, quantity, listPrice, per }: ShownLine): Partial<DocumentLine> {
  if (days === undefined) return {};
  return { quantity: String(days * Number(quantity)), unit: 'dagar', unitPrice: `${listPrice}/${per}` };
}

/** A document as a clerk reads it on the screen. */
export function documentText(document: Document): string {
  const { number, period, delivery, seller, buyer, lines, stints, difference } = document;
  const estimated = document.estimatedKwh === '0' ? '' : ` · ${grouped(document.estimatedKwh)} kWh estimated`;
  const facts = {
    Seller: partyText(seller),
    Buyer: partyText(buyer),
    Contract: `${document.contract} · customer ${document.customer} · point ${document.meteringPoint}`,
    Tariff: `${document.tariff} · ${document.tariffTitle}`,
    Delivery: `${delivery.from} to ${delivery.through}${estimated}`,
    Issued: `${document.issuedOn} · ${document.collective ? 'paid by statement' : paymentText(document)}`,
    Credits: document.credits,
    Replaces: [document.replaces, difference && `difference ${grouped(difference)}`].filter(Boolean).join(' · '),
    Reason: document.reason,
  };
  const manyMonths = lines.some(({ month }) => month !== period);
  const whenOf = ({ tariff, from, through, month }: ShownLine): string =>
    stints ? `${from} to ${through}, ${tariff}` : manyMonths ? month : '';
  const rows: Partial<DocumentLine>[] = [
    ...lines.map((line) => ({
      ...line,
      ...inDays(line),
      description: `${line.description} ${whenOf(line)}`.trimEnd(),
    })),
    {},
    { description: 'Net', amount: document.net },
    ...document.vatRates.map(({ percent, vat }) => ({ description: `VAT ${percent} %`, amount: vat })),
    { description: 'Total, SEK', amount: document.total },
  ];
  const deciding = lines.filter(({ hours }) => hours).map((line) => `  ${line.code}: ${hoursText(line)}`);
  return [
    `${number} · ${kindOf(document)} for ${period}${document.yearEnd ? ', with the year end' : ''}`,
    '',
    ...labelled(facts, 10, ''),
    '',
    table(rows, [
      ['Line', 'description'],
      ['Code', 'code'],
      ['Quantity', 'quantity', 'amount'],
      ['Unit', 'unit'],
      ['Price', 'unitPrice', 'amount'],
      ['Amount', 'amount', 'amount'],
    ]),
    ...(deciding.length > 0 ? ['', 'Deciding hours (normal time)', ...deciding] : []),
  ].join('\n');
}

export function documentsText(documents: readonly Document[]): string {
  return table(documents, [
    ['Number', 'number'],
    ['Kind', kindOf],
    ['Period', 'period'],
    ['Contract', 'contract'],
    ['Customer', (row) => (row.selfBilled ? row.seller : row.buyer).name],
    ['Net', 'net', 'amount'],
    ['VAT', 'vat', 'amount'],
    ['Total', 'total', 'amount'],
    ['Corrects', (row) => row.credits ?? row.replaces],
  ]);
}
