/** What every PDF has, as a Swedish letter. The customer's address stands to the right, where an envelope's window is. */
import { chunks } from '#basics';
import type { Day } from '#calendar';
import type { Party } from '#parties';
import { bankgiroText, isSwedish, orgNumberText, vatNumberOf } from '../rules/documents/identifiers';
import { contactsOf, F_TAX, seatOf } from '../rules/documents/swedish';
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
  TOP,
  WIDTH,
} from './sheet';

const WINDOW_LEFT = LEFT + WIDTH / 2;
const FOOTER_END = 818;
const LOGO_BOX: [width: number, height: number] = [190, 44];
const NOTICE = '#fdf4e1';
const SUBTITLE: Style = { ...STRONG, size: 11, colour: COLOURS.accent, align: 'right' };
const COUNTRIES = new Intl.DisplayNames('sv', { type: 'region' });

export const HEADING: Style = { ...STRONG, colour: COLOURS.accent };

/** One without a value is left out. */
export type Fact = readonly [label: string, value: string | undefined];

export interface Letter {
  readonly title: string;
  readonly subtitle?: string;
  readonly number: string;
  readonly issuedOn: Day;
  readonly company: Party;
  readonly logo?: Buffer;
  readonly customer: Party;
  /** What the company and the customer are called, in that order. */
  readonly roles: readonly [string, string];
  readonly payment: readonly Fact[];
  /** What the reader must not miss. */
  readonly notices: readonly string[];
  readonly facts: readonly Fact[];
}

export interface Pdf {
  readonly bytes: Buffer;
  /** Whether some character was not in the font. */
  readonly unprintable: boolean;
}

const given = (facts: readonly Fact[]): Fact[] => facts.filter(([, value]) => value);

function factCells(facts: readonly Fact[], style: Style, inset = 0): Cell[] {
  const width = WIDTH / 4;
  return facts.map(([label, value], index) =>
    textCell(LEFT + index * width + inset, width - 6 - inset, [label, SMALL], [value, style]),
  );
}

function addressOf(party: Party): string[] {
  if (!party.address) return [];
  const { careOf, street, postalCode, city, country } = party.address;
  const first = careOf ? [`c/o ${careOf}`, street] : [street];
  if (isSwedish(party)) return [...first, `${postalCode.replace(/^(\d{3})(\d\d)$/, '$1 $2')} ${city}`];
  return [...first, `${postalCode} ${city}`, COUNTRIES.of(country) ?? country];
}

function drawHead(sheet: Sheet, { title, subtitle, company, logo, customer, roles }: Letter): void {
  if (logo) sheet.pdf.image(logo, LEFT, TOP - 6, { fit: LOGO_BOX, valign: 'center' });
  const name: Paragraph = [logo ? undefined : company.name, { ...HEADING, size: company.name.length > 40 ? 12 : 17 }];
  const heading = textCell(RIGHT - 130, 130, [title, { size: 17, bold: true, align: 'right' }], [subtitle, SUBTITLE]);
  sheet.row([textCell(LEFT, WIDTH - 140, name), heading]);
  sheet.y = Math.max(sheet.y + 8, 96);
  const block = (x: number, role: string, party: Party): Cell => {
    const address = addressOf(party).map((line): Paragraph => [line, { size: 10.5 }]);
    return textCell(x, WIDTH / 2 - 16, [role, SMALL], [party.name, { ...STRONG, size: 10.5 }], ...address);
  };
  sheet.row([block(LEFT, roles[0], company), block(WINDOW_LEFT, roles[1], customer)], 14);
}

/** Adds paragraphs under a heading, unless there are none. */
export function drawSection(sheet: Sheet, heading: string, texts: readonly string[]): void {
  if (texts.length === 0) return;
  const [first, ...later] = texts.map((text): Paragraph => [text, { size: 8.5 }]);
  sheet.y += 6;
  sheet.row([textCell(LEFT, WIDTH, [heading, HEADING], ...(first ? [first] : []))]);
  for (const paragraph of later) sheet.row([textCell(LEFT, WIDTH, paragraph)]);
}

function footerOf(company: Party, pages: string): Cell[] {
  const numbers = given([
    ['Organisationsnummer', orgNumberText(company)],
    ['Momsregistreringsnummer', vatNumberOf(company)],
    ['Bankgiro', bankgiroText(company)],
  ]);
  const about = [company.name, addressOf(company), seatOf(company) ?? [], company.fTax ? F_TAX : []].flat();
  const contacts = contactsOf({ ...company, complaints: undefined });
  const lines = [contacts.map((fact) => fact.join(' ')), about, numbers.map((fact) => fact.join(' '))];
  return [
    { x: LEFT, width: WIDTH - 50, paragraphs: lines.map((parts) => [parts.join(' · '), SMALL]) },
    textCell(RIGHT - 60, 60, [pages, { ...SMALL, align: 'right' }]),
  ];
}

/** The same letter always gives the same bytes. */
export async function pdfOfLetter(letter: Letter, drawBody: (sheet: Sheet) => void): Promise<Pdf> {
  const { company, notices } = letter;
  const title = `${letter.title} ${letter.number}`;
  const info = { Title: title, Author: company.name, Creator: 'Elnota', CreationDate: new Date(letter.issuedOn) };
  const sheet = new Sheet(info, (next) => next.row([textCell(LEFT, WIDTH, [`${title}, fortsättning`, STRONG])], 12));
  const footerTop = FOOTER_END - sheet.heightOf(footerOf(company, ''));
  sheet.bottom = footerTop - 10;

  drawHead(sheet, letter);
  sheet.panel(factCells(given(letter.payment), { size: 12.5, bold: true }, 10), COLOURS.wash, 8);
  if (notices.length > 0)
    sheet.panel([{ x: LEFT + 10, width: WIDTH - 20, paragraphs: notices.map((text) => [text, BODY]) }], NOTICE, 8);
  for (const facts of chunks(given(letter.facts), 4)) sheet.row(factCells(facts, BODY), 3);
  sheet.y += 8;
  drawBody(sheet);
  drawSection(
    sheet,
    'Från oss',
    [company.message ?? [], company.complaints ? `Klagomål: ${company.complaints}` : []].flat(),
  );

  const bytes = await sheet.finish((page, pages) => {
    sheet.rule(footerTop - 5);
    sheet.draw(footerOf(company, `Sida ${page} av ${pages}`), footerTop);
  });
  return { bytes, unprintable: sheet.unprintable };
}
