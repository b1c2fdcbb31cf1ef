/** Peppol BIS Billing 3.0 and Self-Billing 3.0. The order of the elements is the UBL schema's. */
import { Decimal, type Money, negated } from '#basics';
import { type Day, earliest, firstDayOf, lastDayOf, latest } from '#calendar';
import type { Document } from '#invoicing/rules';
import type { DocumentLine } from '#rating/rules';
import {
  digitsOf,
  endpointOf,
  ocrOf,
  SWEDISH_ORG_SCHEME,
  swedishOrgNumber,
  vatNumberOf,
} from '../documents/identifiers';
import { isOutsideVat } from '../documents/lacks';
import {
  correctionOf,
  energyOf,
  EXEMPT_FROM_VAT,
  F_TAX,
  groundsOf,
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
  Object.entries({ kWh: 'KWH', kW: 'KWT', kVAr: 'KVR', kVArh: 'K3', h: 'HUR', mån: 'MON', st: 'EA' }),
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

function party(document: Document, role: 'seller' | 'buyer'): Child {
  const details = document[role];
  const sells = role === 'seller';
  const [endpoint, orgNumber] = [endpointOf(details), swedishOrgNumber(details)];
  // EN 16931 allows no VAT number on a sale outside the scope of VAT.
  const vatNumber = isOutsideVat(document) ? undefined : vatNumberOf(details);
  return cac(
    'Party',
    cbc('EndpointID', endpoint?.id, { schemeID: endpoint?.scheme }),
    sells === document.selfBilled && cac('PartyIdentification', cbc('ID', document.customer)),
    cac(
      'PostalAddress',
      cbc('StreetName', details.address?.street),
      cbc('CityName', details.address?.city),
      cbc('PostalZone', details.address?.postalCode),
      cac('Country', cbc('IdentificationCode', details.address?.country)),
    ),
    sells && details.fTax && cac('PartyTaxScheme', cbc('CompanyID', F_TAX), taxScheme('TAX')),
    vatNumber !== undefined && cac('PartyTaxScheme', cbc('CompanyID', vatNumber), taxScheme('VAT')),
    cac(
      'PartyLegalEntity',
      cbc('RegistrationName', details.name),
      cbc('CompanyID', orgNumber ?? details.orgNumber, { schemeID: orgNumber && SWEDISH_ORG_SCHEME }),
      sells && cbc('CompanyLegalForm', seatOf(details)),
    ),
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
    seller.bankgiro !== undefined &&
    cac(
      'PaymentMeans',
      cbc('PaymentMeansCode', CREDIT_TRANSFER),
      kind === 'credit-note' && cbc('PaymentDueDate', dueOn),
      cbc('PaymentID', ocrOf(document)),
      cac(
        'PayeeFinancialAccount',
        cbc('ID', digitsOf(seller.bankgiro)),
        cac('FinancialInstitutionBranch', cbc('ID', 'SE:BANKGIRO')),
      ),
    )
  );
}

function line(document: Document, item: DocumentLine, index: number): Child {
  const { kind, delivery, currency } = document;
  const price = new Decimal(item.unitPrice);
  // A price may not be negative, so the quantity takes its sign.
  const isNegated = price.isNegative() !== (kind === 'credit-note');
  return cac(
    `${KINDS[kind].root}Line`,
    cbc('ID', String(index + 1)),
    cbc('Note', groundsOf(item).join(' ')),
    cbc(KINDS[kind].quantity, new Decimal(item.quantity).times(isNegated ? -1 : 1).toString(), {
      unitCode: UNIT_CODES.get(item.unit) ?? 'C62',
    }),
    amount(document, 'LineExtensionAmount', item.amount),
    period(latest(firstDayOf(item.month), delivery.from), earliest(lastDayOf(item.month), delivery.through)),
    cac(
      'Item',
      cbc('Name', item.description),
      cac('SellersItemIdentification', cbc('ID', item.code)),
      vatCategory(document, 'ClassifiedTaxCategory', item.vatPercent),
    ),
    cac('Price', cbc('PriceAmount', price.abs().toString(), { currencyID: currency })),
  );
}

/** The result is valid only if `lacksOf` finds nothing that stops the document. */
export function ublOf(document: Outgoing): string {
  const { kind, selfBilled, buyer } = document;
  const { root } = KINDS[kind];
  const profile = selfBilled ? 'selfbilling' : 'billing';
  const note = [...remarksOf(document), correctionOf(document), `${document.tariffTitle}.`, ...energyOf(document)];
  const children = [
    cbc('CustomizationID', `urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:${profile}:3.0`),
    cbc('ProfileID', `urn:fdc:peppol.eu:2017:poacc:${profile}:01:1.0`),
    cbc('ID', document.number),
    cbc('IssueDate', document.issuedOn),
    kind === 'invoice' && cbc('DueDate', document.dueOn),
    cbc(`${root}TypeCode`, KINDS[kind][profile]),
    cbc('Note', note.filter(Boolean).join(' ')),
    cbc('DocumentCurrencyCode', document.currency),
    cbc('BuyerReference', buyer.reference ?? document.contract),
    period(document.delivery.from, document.delivery.through),
    cac('BillingReference', cac('InvoiceDocumentReference', cbc('ID', document.credits ?? document.replaces))),
    cac('ContractDocumentReference', cbc('ID', document.contract)),
    cac('AdditionalDocumentReference', cbc('ID', document.meteringPoint), cbc('DocumentTypeCode', INVOICED_OBJECT)),
    cac('AccountingSupplierParty', party(document, 'seller')),
    cac('AccountingCustomerParty', party(document, 'buyer')),
    payment(document),
    kind === 'credit-note' && cac('PaymentTerms', cbc('Note', `Avräknas mot faktura ${document.credits ?? ''}.`)),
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
      amount(document, 'PayableAmount', document.total),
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
