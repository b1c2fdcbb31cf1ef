import { Decimal, negated } from '#basics';
import type { Document } from '#invoicing';
import {
  bankgiroText,
  hasPersonalNumber,
  orgNumberText,
  partiesOf,
  recipientOf,
  vatNumberOf,
} from '../rules/documents/identifiers';
import { priceChangesOf } from '../rules/documents/line-wording';
import {
  correctionOf,
  differenceOf,
  F_TAX,
  kronor,
  type Outgoing,
  remarksOf,
  streetAddressSv,
  titleOf,
} from '../rules/documents/swedish';
import type { BilledMonth } from '../rules/pdf/billed-months';
import { drawEnergy } from './chart';
import { drawSection, type Fact, type Letter, type Pdf, pdfOfLetter } from './letter';
import { drawLines } from './lines';

/** The payment panel. It shows a bankgiro and an OCR number only if there is something to pay. */
function paymentOf(document: Document): Fact[] {
  const { kind, selfBilled, collective, total, dueOn, seller, credits } = document;
  const nothingToPay: Fact = ['Betalning', 'Ska inte betalas'];
  if (collective)
    return [
      ['Belopp', kronor(total)],
      ['Betalning', 'Via samlingsfaktura'],
    ];
  if (kind === 'credit-note') return [['Belopp', kronor(total)], ['Avräknas mot', credits ?? undefined], nothingToPay];
  if (!new Decimal(total).gt(0))
    return selfBilled ? [['Belopp', kronor(total)]] : [['Tillgodo', kronor(negated(total))], nothingToPay];
  return [
    [selfBilled ? 'Vi betalar ut' : 'Att betala', kronor(total)],
    [selfBilled ? 'Senast' : 'Förfallodatum', dueOn],
    [selfBilled ? 'Till ert bankgiro' : 'Bankgiro', bankgiroText(seller)],
    [selfBilled ? 'Referens' : 'OCR-nummer', document.paymentReference],
  ];
}

function factsOf(document: Document): Fact[] {
  const { customer } = partiesOf(document);
  return [
    ['Fakturanummer', document.number],
    ['Fakturadatum', document.issuedOn],
    ['Kundnummer', document.customer],
    ['Avtal', document.contract],
    ['Anläggnings-id', document.meteringPoint],
    ['Anläggningsadress', document.facilityAddress && streetAddressSv(document.facilityAddress)],
    ['Leveransperiod', `${document.delivery.from} – ${document.delivery.through}`],
    ['Tariff', document.tariffTitle],
    ['Nätområde', document.gridArea],
    ['Er referens', recipientOf(document).reference],
    ['Ert organisationsnummer', hasPersonalNumber(customer) ? undefined : orgNumberText(customer)],
    ['Ert momsregistreringsnummer', vatNumberOf(customer)],
    ['Säljaren är', document.selfBilled && customer.fTax ? F_TAX : undefined],
  ];
}

export function pdfOf(document: Outgoing, history: readonly BilledMonth[], logo?: Buffer): Promise<Pdf> {
  const { number, issuedOn, selfBilled } = document;
  const letter: Letter = {
    title: titleOf(document),
    subtitle: selfBilled ? 'Självfakturering' : undefined,
    number,
    issuedOn,
    company: partiesOf(document).company,
    logo,
    customer: recipientOf(document),
    roles: selfBilled ? ['Köpare', 'Säljare'] : ['Säljare', 'Köpare'],
    payment: paymentOf(document),
    notices: [correctionOf(document) ?? [], differenceOf(document), remarksOf(document)].flat(),
    facts: factsOf(document),
  };
  return pdfOfLetter(letter, (sheet) => {
    drawLines(sheet, document);
    drawEnergy(sheet, document, history);
    drawSection(sheet, 'Prisändringar', priceChangesOf(document));
  });
}
