/** A4 pages that are filled from the top. All measures are in points. */
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { sumBy } from 'es-toolkit/math/sumBy';
import PDFDocument from 'pdfkit';

/** The fonts that every PDF reader has lack Polish, Sami and Turkish letters, so one is embedded. */
const FONTS = {
  regular: readFileSync(require.resolve('@expo-google-fonts/source-sans-3/400Regular/SourceSans3_400Regular.ttf')),
  bold: readFileSync(require.resolve('@expo-google-fonts/source-sans-3/600SemiBold/SourceSans3_600SemiBold.ttf')),
};

export const COLOURS = { ink: '#1b2430', muted: '#586372', accent: '#14507a', rule: '#ccd4dd', wash: '#edf3f8' };
export const [LEFT, RIGHT, TOP] = [48, 547, 44];
export const WIDTH = RIGHT - LEFT;

export interface Style {
  readonly size: number;
  readonly bold?: boolean;
  readonly colour?: string;
  readonly align?: 'left' | 'right' | 'center';
}

export const BODY: Style = { size: 9.5 };
export const STRONG: Style = { size: 9.5, bold: true };
export const SMALL: Style = { size: 8, colour: COLOURS.muted };

export type Paragraph = readonly [text: string | undefined, style: Style];

/** Paragraphs under each other, wrapped to a width. One without text is left out. */
export interface Cell {
  readonly x: number;
  readonly width: number;
  readonly paragraphs: readonly Paragraph[];
}

export const textCell = (x: number, width: number, ...paragraphs: Paragraph[]): Cell => ({ x, width, paragraphs });

interface ParsedFont {
  _glyphs: object;
  hasGlyphForCodePoint(codePoint: number): boolean;
}

/** Where pdfkit keeps the current font. Its types leave this out. */
interface WithFont {
  readonly _font: { font: ParsedFont };
}

/** pdfkit would parse the fonts again for each document, which more than doubles the time of a bulk export. */
const parsed: Partial<Record<keyof typeof FONTS, ParsedFont>> = {};

export class Sheet {
  readonly pdf: PDFKit.PDFDocument;
  /** Where the next row starts. */
  y = TOP;
  /** Where the footer begins. */
  bottom = 790;
  /** Whether some character was not in the font. */
  unprintable = false;

  constructor(
    info: PDFKit.DocumentInfo,
    /** Draws the head of every page but the first. */
    private readonly continued: (sheet: Sheet) => void,
  ) {
    // A glyph remembers the text that it first stood for, which must not carry over from another document.
    for (const font of Object.values(parsed)) font._glyphs = {};
    const options = { size: 'A4', margin: 0, bufferPages: true, lang: 'sv-SE', displayTitle: true, font: '', info };
    this.pdf = new PDFDocument(options).registerFont('regular', FONTS.regular).registerFont('bold', FONTS.bold);
  }

  heightOf(cells: readonly Cell[]): number {
    const heights = cells.map(({ width, paragraphs }) =>
      sumBy(paragraphs, ([text, style]) => (text ? this.pdf.heightOfString(this.styled(text, style), { width }) : 0)),
    );
    return Math.max(0, ...heights);
  }

  /** Draws cells side by side at a height, and gives where the longest ends. */
  draw(cells: readonly Cell[], top: number): number {
    const ends = cells.map(({ x, width, paragraphs }) => {
      let y = top;
      for (const [text, style] of paragraphs)
        if (text) y = this.pdf.text(this.styled(text, style), x, y, { width, align: style.align }).y;
      return y;
    });
    return Math.max(top, ...ends);
  }

  /** Starts a new page unless this height fits on the present one, and says whether it did. */
  ensureRoom(height: number): boolean {
    if (this.y + height <= this.bottom) return false;
    this.pdf.addPage();
    this.y = TOP;
    this.continued(this);
    return true;
  }

  /** Adds cells side by side, never split between pages. */
  row(cells: readonly Cell[], spaceAfter = 0): void {
    this.ensureRoom(this.heightOf(cells));
    this.y = this.draw(cells, this.y) + spaceAfter;
  }

  /** Adds a row on a coloured background. */
  panel(cells: readonly Cell[], colour: string, spaceAfter: number): void {
    const padding = 8;
    const height = this.heightOf(cells) + 2 * padding;
    this.ensureRoom(height);
    this.pdf.roundedRect(LEFT, this.y, WIDTH, height, 3).fill(colour);
    this.draw(cells, this.y + padding);
    this.y += height + spaceAfter;
  }

  rule(y: number, colour = COLOURS.rule, from = LEFT): void {
    this.pdf.moveTo(from, y).lineTo(RIGHT, y).lineWidth(0.5).stroke(colour);
  }

  /** Lets `footer` draw on each page, now that their number is known. */
  finish(footer: (page: number, pages: number) => void): Promise<Buffer> {
    const { count } = this.pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.pdf.switchToPage(page);
      footer(page + 1, count);
    }
    this.pdf.end();
    return buffer(this.pdf);
  }

  /** Sets the style, and gives the text as the font can print it. */
  private styled(text: string, { size, bold, colour = COLOURS.ink }: Style): string {
    const name = bold ? 'bold' : 'regular';
    const current = (this.pdf.font(name).fontSize(size).fillColor(colour) as unknown as WithFont)._font;
    const font = (current.font = parsed[name] ??= current.font);
    return text.normalize().replace(/[^ -~]/gu, (character) => {
      if (font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0)) return character;
      this.unprintable = true;
      return '?';
    });
  }
}
