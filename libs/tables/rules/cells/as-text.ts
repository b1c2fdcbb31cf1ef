/**
 * A user's text for a cell of a CSV file. A leading apostrophe keeps a spreadsheet from running it as a formula.
 * csv-stringify's `escape_formulas` will not do: it misses a formula after a space, and turns negative amounts into text.
 */
export function asText(value: string): string {
  return /^\s*[=+\-@＝＋－＠]/.test(value) ? `'${value}` : value;
}
