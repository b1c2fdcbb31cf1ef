/** Peppol BIS Billing 3.0 and Self-Billing 3.0. The order of the elements is the UBL schema's. */
import { Decimal, type Money, negated } from '#basics';
import type { Day } from '#calendar';
import type { Document, ShownLine } from '#invoicing/rules';
import type { Party } from '#parties/rules';
import {
  digitsOf,
  endpointOf,
  partiesOf,
  recipientOf,
  SWEDISH_ORG_SCHEME,
  swedishOrgNumber,
  vatNumberOf,
} from '../documents/identifiers';
import { isOutsideVat } from '../documents/lacks';
import { groundsOf, listPriceText, priceChangesOf, quantityText, shareText, showsVat } from '../documents/line-wording';
import {
  BY_STATEMENT,
  contactsOf,
  correctionOf,
  differenceOf,
  energyOf,
  kronor,
  meteringOf,
  EXEMPT_FROM_VAT,
  F_TAX,
  type Outgoing,
  OUTSIDE_VAT,
  remarksOf,
  seatOf,
} from '../documents/swedish';
import { type Attributes, branch, type Child, leaf, xmlText } from './xml';

const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';
const INVOICED_OBJECT = '130';
const CREDIT_TRANSFER = '30';

const KINDS = {
  invoice: { root: 'Invoice', quantity: 'InvoicedQuantity', billing: '380', selfbilling: '389' },
  'credit-note': { root: 'CreditNote', quantity: 'CreditedQuantity', billing: '381', selfbilling: '261' },
} as const;

/** From UN/ECE Recommendation 20. Any other unit goes as a plain count. */
const UNIT_CODES = new Map(
  Object.entries({ kWh: 'KWH', kW: 'KWT', kVAr: 'KVR', kVArh: 'K3', h: 'HUR', dygn: 'DAY', mån: 'MON', st: 'EA' }),
);

const cbc = (name: string, text: string | null | undefined, attributes?: Attributes): Child =>
  leaf(`cbc:${name}`, text, attributes);
const cac = (name: string, ...children: Child[]): Child => branch(`cac:${name}`, children);
const taxScheme = (id: string): Child => cac('TaxScheme', cbc('ID', id));
const period = (from: Day, through: Day): Child =>
  cac('InvoicePeriod', cbc('StartDate', from), cbc('EndDate', through));

/** A UBL credit note states what is credited, so its signs are those of the invoice. */
function amount({ kind, currency }: Document, name: string, value: Money): Child {
  return cbc(name, kind === 'invoice' ? value : negated(value), { currencyID: currency });
}

function address(name: string, given: Party['address']): Child {
  return cac(
    name,
    cbc('StreetName', given?.street),
    cbc('AdditionalStreetName', given?.careOf && `c/o ${given.careOf}`),
    cbc('CityName', given?.city),
    cbc('PostalZone', given?.postalCode),
    cac('Country', cbc('IdentificationCode', given?.country)),
  );
}

function party(document: Document, role: 'seller' | 'buyer'): Child {
  const details = document[role];
  const sells = role === 'seller';
  const isCustomer = sells === document.selfBilled;
  const [endpoint, orgNumber] = [endpointOf(details), swedishOrgNumber(details)];
  // EN 16931 allows no VAT number on a sale outside the scope of VAT.
  const vatNumber = isOutsideVat(document) ? undefined : vatNumberOf(details);
  return cac(
    'Party',
    cbc('EndpointID', endpoint?.id, { schemeID: endpoint?.scheme }),
    isCustomer && cac('PartyIdentification', cbc('ID', document.customer)),
    address('PostalAddress', (isCustomer ? recipientOf(document) : details).address),
    sells && details.fTax && cac('PartyTaxScheme', cbc('CompanyID', F_TAX), taxScheme('TAX')),
    vatNumber !== undefined && cac('PartyTaxScheme', cbc('CompanyID', vatNumber), taxScheme('VAT')),
    cac(
      'PartyLegalEntity',
      cbc('RegistrationName', details.name),
      cbc('CompanyID', orgNumber ?? details.orgNumber, { schemeID: orgNumber && SWEDISH_ORG_SCHEME }),
      sells && cbc('CompanyLegalForm', seatOf(details)),
    ),
    cac('Contact', cbc('Telephone', details.phone), cbc('ElectronicMail', details.email)),
  );
}

function vatCategory(document: Document, name: 'TaxCategory' | 'ClassifiedTaxCategory', percent: string): Child {
  const [id, reason] = isOutsideVat(document)
    ? ['O', OUTSIDE_VAT]
    : new Decimal(percent).isZero()
      ? ['E', EXEMPT_FROM_VAT]
      : ['S'];
  return cac(
    name,
    cbc('ID', id),
    id !== 'O' && cbc('Percent', percent),
    name === 'TaxCategory' && cbc('TaxExemptionReason', reason),
    taxScheme('VAT'),
  );
}

function payment(document: Document): Child {
  const { kind, dueOn, seller } = document;
  return (
    !document.collective &&
    seller.bankgiro !== undefined &&
    cac(
      'PaymentMeans',
      cbc('PaymentMeansCode', CREDIT_TRANSFER),
      kind === 'credit-note' && cbc('PaymentDueDate', dueOn),
      cbc('PaymentID', document.paymentReference),
      cac(
        'PayeeFinancialAccount',
        cbc('ID', digitsOf(seller.bankgiro)),
        cac('FinancialInstitutionBranch', cbc('ID', 'SE:BANKGIRO')),
      ),
    )
  );
}

function lineNote(document: Document, item: ShownLine): string {
  const isWithVat = showsVat(document) && item.amountWithVat !== undefined && item.vatPercent !== '0';
  const figures = [quantityText(item), listPriceText(document, item), shareText(item)].filter(Boolean).join(', ');
  const said = isWithVat
    ? `Inklusive moms: ${figures}, ${kronor(item.amountWithVat ?? '')}.`
    : item.listPrice && `${figures}.`;
  const title = document.stints?.find(({ from, through }) => from <= item.from && item.from <= through)?.title;
  return [title && `${title}.`, said, ...groundsOf(item)].filter(Boolean).join(' ');
}

function line(document: Document, item: ShownLine, index: number): Child {
  const { kind, currency } = document;
  const price = new Decimal(item.unitPrice);
  // A price may not be negative, so the quantity takes its sign.
  const isNegated = price.isNegative() !== (kind === 'credit-note');
  // A fee for some days has their number as its quantity, and a price for that many.
  const { days } = item;
  const unit = { unitCode: days ? 'DAY' : (UNIT_CODES.get(item.unit) ?? 'C62') };
  const quantity = new Decimal(item.quantity).times(days ?? 1).times(isNegated ? -1 : 1);
  return cac(
    `${KINDS[kind].root}Line`,
    cbc('ID', String(index + 1)),
    cbc('Note', lineNote(document, item)),
    cbc(KINDS[kind].quantity, quantity.toString(), unit),
    amount(document, 'LineExtensionAmount', item.amount),
    period(item.from, item.through),
    cac(
      'Item',
      cbc('Name', item.description),
      cac('SellersItemIdentification', cbc('ID', item.code)),
      vatCategory(document, 'ClassifiedTaxCategory', item.vatPercent),
    ),
    cac(
      'Price',
      cbc('PriceAmount', price.abs().toString(), { currencyID: currency }),
      cbc('BaseQuantity', days?.toString(), unit),
    ),
  );
}

/** Peppol allows one note, and has no other place for most of this. */
function noteOf(document: Outgoing): string {
  const { company } = partiesOf(document);
  return [
    remarksOf(document),
    correctionOf(document) ?? [],
    differenceOf(document),
    `${document.tariffTitle}.`,
    document.gridArea ? `Nätområde ${document.gridArea}.` : [],
    energyOf(document),
    meteringOf(document),
    priceChangesOf(document),
    company.message ?? [],
    contactsOf(company).map(([label, text]) => `${label}: ${text.replace(/\.$/, '')}.`),
  ]
    .flat()
    .join(' ');
}

function paymentTerms({ kind, collective, credits }: Document): Child {
  const terms = collective ? BY_STATEMENT : kind === 'credit-note' && `Avräknas mot faktura ${credits ?? ''}.`;
  return terms !== false && cac('PaymentTerms', cbc('Note', terms));
}

/** The result is valid only if `lacksOf` finds nothing that stops the document. */
export function ublOf(document: Outgoing): string {
  const { kind, selfBilled, collective, buyer } = document;
  const { root } = KINDS[kind];
  const profile = selfBilled ? 'selfbilling' : 'billing';
  const children = [
    cbc('CustomizationID', `urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:${profile}:3.0`),
    cbc('ProfileID', `urn:fdc:peppol.eu:2017:poacc:${profile}:01:1.0`),
    cbc('ID', document.number),
    cbc('IssueDate', document.issuedOn),
    kind === 'invoice' && !collective && cbc('DueDate', document.dueOn),
    cbc(`${root}TypeCode`, KINDS[kind][profile]),
    cbc('Note', noteOf(document)),
    cbc('DocumentCurrencyCode', document.currency),
    cbc('BuyerReference', (selfBilled ? buyer : recipientOf(document)).reference ?? document.contract),
    period(document.delivery.from, document.delivery.through),
    cac('BillingReference', cac('InvoiceDocumentReference', cbc('ID', document.credits ?? document.replaces))),
    cac('ContractDocumentReference', cbc('ID', document.contract)),
    cac('AdditionalDocumentReference', cbc('ID', document.meteringPoint), cbc('DocumentTypeCode', INVOICED_OBJECT)),
    cac('AccountingSupplierParty', party(document, 'seller')),
    cac('AccountingCustomerParty', party(document, 'buyer')),
    cac('Delivery', cac('DeliveryLocation', address('Address', document.facilityAddress))),
    payment(document),
    paymentTerms(document),
    cac(
      'TaxTotal',
      amount(document, 'TaxAmount', document.vat),
      ...document.vatRates.map(({ percent, base, vat }) =>
        cac(
          'TaxSubtotal',
          amount(document, 'TaxableAmount', base),
          amount(document, 'TaxAmount', vat),
          vatCategory(document, 'TaxCategory', percent),
        ),
      ),
    ),
    cac(
      'LegalMonetaryTotal',
      amount(document, 'LineExtensionAmount', document.net),
      amount(document, 'TaxExclusiveAmount', document.net),
      amount(document, 'TaxInclusiveAmount', document.total),
      // A receiver's system pays what is payable, so what a statement asks for must count as paid here.
      collective && amount(document, 'PrepaidAmount', document.total),
      amount(document, 'PayableAmount', collective ? '0.00' : document.total),
    ),
    ...document.lines.map((item, index) => line(document, item, index)),
  ];
  return xmlText(
    branch(root, children, {
      xmlns: `${UBL}:${root}-2`,
      'xmlns:cac': `${UBL}:CommonAggregateComponents-2`,
      'xmlns:cbc': `${UBL}:CommonBasicComponents-2`,
    }),
  );
}
