/** A file's bytes in chunks. Each call starts from the beginning. */
export type Bytes = () => AsyncIterable<Buffer> | Iterable<Buffer>;

/** A file's text in pieces, none of which ends between a CR and an LF. Each call starts from the beginning. */
export type Text = () => AsyncIterable<string>;

/** A workbook is read from the bytes, and every other format from the text. */
export interface Content {
  readonly bytes: Bytes;
  readonly text: Text;
}

export async function wholeText({ text }: Content): Promise<string> {
  let whole = '';
  for await (const piece of text()) whole += piece;
  return whole;
}

/** The beginning of the text, by which its format is known. */
export async function beginningOf(text: Text): Promise<string> {
  for await (const piece of text()) return piece.slice(0, 1 << 16);
  return '';
}

/** Copies a substring that is to be kept, since V8 would otherwise keep the whole piece that it was cut from. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
