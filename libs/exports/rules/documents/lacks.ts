/** What a document's parties have not given, or have given wrongly. */
import { Decimal, passesLuhn } from '#basics';
import type { Document } from '#invoicing/rules';
import { ERASED, type Party } from '#parties/rules';
import {
  endpointOf,
  isSwedish,
  isWellFormed,
  partiesOf,
  recipientOf,
  SWEDISH_ORG_SCHEME,
  swedishOrgNumber,
  vatNumberOf,
} from './identifiers';

export type Format = 'ubl' | 'pdf';

interface Lack {
  /** Names the party only by its id, so that it can be logged. */
  readonly text: string;
  /** Whether it keeps the file from being made. Nothing stops a PDF, since a person can read past a gap. */
  readonly stops: boolean;
}

type Check = readonly [applies: boolean, text: string, effect?: 'warns'];

/** A producer who is not liable to VAT sells outside its scope. */
export function isOutsideVat({ selfBilled, vatRates }: Document): boolean {
  return selfBilled && vatRates.every(({ percent }) => new Decimal(percent).isZero());
}

function checksOf(document: Document, party: Party, isCompany: boolean, format: Format): Check[] {
  if (party.name === ERASED.name) return [[true, 'has been erased']];
  const sells = isCompany !== document.selfBilled;
  const chargesVat = sells && !isOutsideVat(document);
  const isPaid = sells && document.kind === 'invoice';
  const [orgNumber, vatNumber, endpoint] = [swedishOrgNumber(party), vatNumberOf(party), endpointOf(party)];
  const ofEveryInvoice: Check[] = [
    [!party.address, 'lacks address'],
    [isCompany && !party.orgNumber, 'lacks orgNumber'],
    [chargesVat && !vatNumber, 'lacks vatNumber'],
    [
      chargesVat && vatNumber !== undefined && isSwedish(party) && !/^SE\d{12}$/.test(vatNumber),
      'has a vatNumber that is not SE and 12 digits',
    ],
    [isPaid && !party.bankgiro, 'lacks bankgiro', isCompany ? undefined : 'warns'],
    [isPaid && !!party.bankgiro && !passesLuhn(party.bankgiro), 'has a bankgiro that fails its check digit', 'warns'],
  ];
  const ofPeppol: Check[] = [
    [
      orgNumber !== undefined && !isWellFormed({ scheme: SWEDISH_ORG_SCHEME, id: orgNumber }),
      'has an orgNumber that is not ten digits with a check digit',
    ],
    [!!party.endpoint && !!endpoint && !isWellFormed(endpoint), 'has an endpoint that fails its check digit'],
    // A self-billed invoice is made even if it cannot be sent to the producer, since the company's own books need it.
    [
      !endpoint && (!isCompany || !isSwedish(party)),
      isSwedish(party) ? 'lacks orgNumber or endpoint' : 'lacks endpoint',
      sells && !isCompany ? 'warns' : undefined,
    ],
    [!sells && !isCompany && !party.reference, "lacks reference, so the contract's id stands in", 'warns'],
  ];
  return format === 'ubl' ? [...ofEveryInvoice, ...ofPeppol] : ofEveryInvoice;
}

export function lacksOf(document: Document, format: Format): Lack[] {
  const [{ company, customer: own }, { address, reference }] = [partiesOf(document), recipientOf(document)];
  const customer = { ...own, address: own.address ?? address, reference };
  const of = (who: string, party: Party, isCompany: boolean): Lack[] =>
    checksOf(document, party, isCompany, format)
      .filter(([applies]) => applies)
      .map(([, text, effect]) => ({ text: `${who} ${text}`, stops: format === 'ubl' && effect !== 'warns' }));
  return [...of(`company ${document.company}`, company, true), ...of(`customer ${document.customer}`, customer, false)];
}
