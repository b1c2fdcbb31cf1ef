/** A document as a Swedish letter. The customer's address stands to the right, where an envelope's window is. */
import { chunks, Decimal, negated } from '#basics';
import type { Document } from '#invoicing';
import type { Party } from '#parties';
import type { BilledMonth } from '../rules/pdf/billed-months';
import {
  bankgiroText,
  hasPersonalNumber,
  isSwedish,
  ocrOf,
  orgNumberText,
  partiesOf,
  vatNumberOf,
} from '../rules/documents/identifiers';
import { correctionOf, F_TAX, numberSv, type Outgoing, remarksOf, seatOf, titleOf } from '../rules/documents/swedish';
import { drawEnergy } from './chart';
import { drawLines } from './lines';
import {
  BODY,
  type Cell,
  COLOURS,
  LEFT,
  type Paragraph,
  RIGHT,
  Sheet,
  SMALL,
  STRONG,
  type Style,
  textCell,
  WIDTH,
} from './sheet';

const WINDOW_LEFT = LEFT + WIDTH / 2;
const FOOTER_END = 818;
const NOTICE = '#fdf4e1';
const SUBTITLE: Style = { ...STRONG, size: 11, colour: COLOURS.accent, align: 'right' };
const COUNTRIES = new Intl.DisplayNames('sv', { type: 'region' });

type Fact = readonly [label: string, value: string | undefined];

const given = (facts: readonly Fact[]): Fact[] => facts.filter(([, value]) => value);

function factCells(facts: readonly Fact[], style: Style, inset = 0): Cell[] {
  const width = WIDTH / 4;
  return facts.map(([label, value], index) =>
    textCell(LEFT + index * width + inset, width - 6 - inset, [label, SMALL], [value, style]),
  );
}

function addressOf(party: Party): string[] {
  if (!party.address) return [];
  const { street, postalCode, city, country } = party.address;
  if (isSwedish(party)) return [street, `${postalCode.replace(/^(\d{3})(\d\d)$/, '$1 $2')} ${city}`];
  return [street, `${postalCode} ${city}`, COUNTRIES.of(country) ?? country];
}

function drawHead(sheet: Sheet, document: Document): void {
  const { company, customer } = partiesOf(document);
  const name: Paragraph = [
    company.name,
    { size: company.name.length > 40 ? 12 : 17, bold: true, colour: COLOURS.accent },
  ];
  const title: Paragraph = [titleOf(document), { size: 17, bold: true, align: 'right' }];
  const subtitle: Paragraph = [document.selfBilled ? 'Självfakturering' : undefined, SUBTITLE];
  sheet.row([textCell(LEFT, WIDTH - 140, name), textCell(RIGHT - 130, 130, title, subtitle)]);
  sheet.y = Math.max(sheet.y + 8, 96);
  const block = (x: number, party: Party): Cell => {
    const role = party === document.seller ? 'Säljare' : 'Köpare';
    const address = addressOf(party).map((line): Paragraph => [line, { size: 10.5 }]);
    return textCell(x, WIDTH / 2 - 16, [role, SMALL], [party.name, { ...STRONG, size: 10.5 }], ...address);
  };
  sheet.row([block(LEFT, company), block(WINDOW_LEFT, customer)], 18);
}

/** The payment panel. It shows a bankgiro and an OCR number only if there is something to pay. */
function paymentOf(document: Document): Fact[] {
  const { kind, selfBilled, total, dueOn, seller, credits } = document;
  const kronor = (amount: string): string => `${numberSv(amount)} kr`;
  const nothingToPay: Fact = ['Betalning', 'Ska inte betalas'];
  if (kind === 'credit-note') return [['Belopp', kronor(total)], ['Avräknas mot', credits ?? undefined], nothingToPay];
  if (!new Decimal(total).gt(0))
    return selfBilled ? [['Belopp', kronor(total)]] : [['Tillgodo', kronor(negated(total))], nothingToPay];
  return given([
    [selfBilled ? 'Vi betalar ut' : 'Att betala', kronor(total)],
    [selfBilled ? 'Senast' : 'Förfallodatum', dueOn],
    [selfBilled ? 'Till ert bankgiro' : 'Bankgiro', bankgiroText(seller)],
    [selfBilled ? 'Referens' : 'OCR-nummer', ocrOf(document)],
  ]);
}

function factsOf(document: Document): Fact[] {
  const { customer } = partiesOf(document);
  return given([
    ['Fakturanummer', document.number],
    ['Fakturadatum', document.issuedOn],
    ['Kundnummer', document.customer],
    ['Avtal', document.contract],
    ['Anläggnings-id', document.meteringPoint],
    ['Leveransperiod', `${document.delivery.from} – ${document.delivery.through}`],
    ['Tariff', document.tariffTitle],
    ['Er referens', customer.reference],
    ['Ert organisationsnummer', hasPersonalNumber(customer) ? undefined : orgNumberText(customer)],
    ['Ert momsregistreringsnummer', vatNumberOf(customer)],
    ['Säljaren är', document.selfBilled && customer.fTax ? F_TAX : undefined],
  ]);
}

function footerOf(company: Party, pages: string): Cell[] {
  const numbers = given([
    ['Organisationsnummer', orgNumberText(company)],
    ['Momsregistreringsnummer', vatNumberOf(company)],
    ['Bankgiro', bankgiroText(company)],
  ]);
  const about = [company.name, addressOf(company), seatOf(company) ?? [], company.fTax ? F_TAX : []].flat();
  const lines = [about, numbers.map((fact) => fact.join(' '))];
  return [
    { x: LEFT, width: WIDTH - 60, paragraphs: lines.map((parts) => [parts.join(' · '), SMALL]) },
    textCell(RIGHT - 60, 60, [pages, { ...SMALL, align: 'right' }]),
  ];
}

/** The same document always gives the same bytes. */
export async function pdfOf(
  document: Outgoing,
  history: readonly BilledMonth[],
): Promise<{ bytes: Buffer; unprintable: boolean }> {
  const { company } = partiesOf(document);
  const title = `${titleOf(document)} ${document.number}`;
  const info = { Title: title, Author: company.name, Creator: 'Elnota', CreationDate: new Date(document.issuedOn) };
  const sheet = new Sheet(info, (next) => next.row([textCell(LEFT, WIDTH, [`${title}, fortsättning`, STRONG])], 12));
  const footerTop = FOOTER_END - sheet.heightOf(footerOf(company, ''));
  sheet.bottom = footerTop - 10;

  drawHead(sheet, document);
  sheet.panel(factCells(paymentOf(document), { size: 12.5, bold: true }, 10), COLOURS.wash, 10);
  const notices = [correctionOf(document) ?? [], remarksOf(document)].flat();
  if (notices.length > 0)
    sheet.panel([{ x: LEFT + 10, width: WIDTH - 20, paragraphs: notices.map((text) => [text, BODY]) }], NOTICE, 10);
  for (const facts of chunks(factsOf(document), 4)) sheet.row(factCells(facts, BODY), 4);
  sheet.y += 10;
  drawLines(sheet, document);
  drawEnergy(sheet, document, history);

  const bytes = await sheet.finish((page, pages) => {
    sheet.rule(footerTop - 5);
    sheet.draw(footerOf(company, `Sida ${page} av ${pages}`), footerTop);
  });
  return { bytes, unprintable: sheet.unprintable };
}
