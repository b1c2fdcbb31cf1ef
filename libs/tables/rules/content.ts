/** A file's bytes, which can be gone through more than once. */
export type Bytes = () => AsyncIterable<Buffer> | Iterable<Buffer>;

/** A file's text in pieces, which can be gone through more than once. */
export type Text = () => AsyncIterable<string>;

/** A file as its readers get it. A workbook is read from the bytes, and every other format from the text. */
export interface Content {
  readonly bytes: Bytes;
  readonly text: Text;
}
