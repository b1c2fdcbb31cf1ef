/** The numbers that name a party or a payment, in the forms that banks and Peppol want. */
import { passesLuhn } from '#basics';
import type { Document } from '#invoicing/rules';
import type { Party } from '#parties/rules';

export const SWEDISH_ORG_SCHEME = '0007';
const GLN_SCHEME = '0088';

interface Endpoint {
  readonly scheme: string;
  readonly id: string;
}

export function digitsOf(written: string): string {
  return written.replace(/\D/g, '');
}

/** The grid company is the seller, except on a self-billed document. */
export function partiesOf({ selfBilled, seller, buyer }: Document): { company: Party; customer: Party } {
  return selfBilled ? { company: buyer, customer: seller } : { company: seller, customer: buyer };
}

/** The customer at the address that the contract's documents go to, and with the reference that they are marked with. */
export function recipientOf(document: Document): Party {
  const { customer } = partiesOf(document);
  return {
    ...customer,
    address: document.invoiceAddress ?? customer.address,
    reference: document.reference ?? customer.reference,
  };
}

export function isSwedish({ address }: Party): boolean {
  return (address?.country ?? 'SE') === 'SE';
}

/** Ten digits, without the century that some registers put first. Nothing for a party abroad. */
export function swedishOrgNumber(party: Party): string | undefined {
  return party.orgNumber && isSwedish(party) ? digitsOf(party.orgNumber).replace(/^\d\d(?=\d{10}$)/, '') : undefined;
}

/** As in `556000-0001`. */
export function orgNumberText(party: Party): string | undefined {
  return swedishOrgNumber(party)?.replace(/^\d{6}/, '$&-') ?? party.orgNumber;
}

/** A person's number has the month of birth where an organisation's has 20 or more. */
export function hasPersonalNumber(party: Party): boolean {
  return /^\d\d[01]\d{7}$/.test(swedishOrgNumber(party) ?? '');
}

export function vatNumberOf({ vatNumber }: Party): string | undefined {
  return vatNumber?.replace(/[ .-]/g, '').toUpperCase();
}

/** As in `5050-1055`. */
export function bankgiroText({ bankgiro }: Party): string | undefined {
  return bankgiro && digitsOf(bankgiro).replace(/\d{4}$/, '-$&');
}

/** The party's Peppol address: the one that it gave, or else its Swedish organisation number. */
export function endpointOf(party: Party): Endpoint | undefined {
  if (party.endpoint) {
    const [scheme, id] = [party.endpoint.slice(0, 4), party.endpoint.slice(5)];
    return { scheme, id: scheme === SWEDISH_ORG_SCHEME ? digitsOf(id) : id };
  }
  const id = swedishOrgNumber(party);
  return id === undefined ? undefined : { scheme: SWEDISH_ORG_SCHEME, id };
}

/** Checks the two schemes that Swedish parties use. Any other passes. */
export function isWellFormed({ scheme, id }: Endpoint): boolean {
  if (scheme === SWEDISH_ORG_SCHEME) return id.length === 10 && passesLuhn(id);
  if (scheme !== GLN_SCHEME) return true;
  const weighted = Array.from(id, (digit, index) => Number(digit) * (index % 2 === 0 ? 1 : 3));
  return /^\d{13}$/.test(id) && weighted.reduce((total, value) => total + value) % 10 === 0;
}
