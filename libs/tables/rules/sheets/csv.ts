/** CSV is parsed by Papa Parse, because csv-parse makes a large import a seventh to a fifth slower. */
import { parse, type ParseResult } from 'papaparse';
import { ValidationError } from '#basics';
import { beginningOf, type Text } from '../text/content';
import { linesOf } from '../text/lines';
import { MAX_COLUMNS, type Row, type Sheet, tooManyColumns } from './sheet';

const MAX_ROW_LENGTH = 100_000;
const MAX_LINE_BREAKS = 100;
/** The comma comes last, since it may be a decimal mark. */
const SEPARATORS = [
  { delimiter: '\t', format: 'table with tabs', usualMark: undefined },
  { delimiter: ';', format: 'table with semicolons', usualMark: ',' },
  { delimiter: ',', format: 'table with commas', usualMark: '.' },
] as const;

/** Some exports have spaces before a cell's opening quote, or text after its closing one. Such cells are requoted. */
function parseLeniently(text: string, delimiter: string): ParseResult<string[]> {
  const parsed = parse<string[]>(text, { delimiter, newline: '\n' });
  if (parsed.errors.length === 0 && !new RegExp(`(^|[\n${delimiter}]) +"`).test(text)) return parsed;
  const cell = new RegExp(`(?<![^\n${delimiter}]) *"([^"]*(?:""[^"]*)*)(?:"(?!")([^\n${delimiter}]*)|$)`, 'g');
  const requoted = text.replace(cell, (_, inside: string, after?: string) =>
    after === undefined ? `"${inside}` : `"${inside}${after.replaceAll('"', '""')}"`,
  );
  return parse(requoted, { delimiter, newline: '\n' });
}

async function* rowsOf(text: Text, delimiter: string): AsyncGenerator<Row[]> {
  let number = 1;
  /** The lines of a row that is still inside quotes at the end of a batch. */
  let open: string[] = [];
  const unclosed = (): Error => new ValidationError('unreadable', `row ${number}: a quote is opened and never closed`);
  const checkSize = (lines: string[]): void => {
    if (lines.length > MAX_LINE_BREAKS + 1 || lines.join().length > MAX_ROW_LENGTH) throw unclosed();
  };
  for await (const batch of linesOf(text, MAX_ROW_LENGTH)) {
    const [lines, first] = [open.concat(batch), number];
    const { data, errors } = parseLeniently(lines.join('\n'), delimiter);
    const rows: Row[] = [];
    for (const written of data.slice(0, errors[0]?.row)) {
      const lineCount = data.length < lines.length ? written.join().split('\n').length : 1;
      if (lineCount > 1) checkSize(lines.slice(number - first, number - first + lineCount));
      if (written.length > MAX_COLUMNS) throw tooManyColumns(number);
      const cells = written.map((cell) => cell.trim());
      if (cells.some(Boolean)) rows.push({ number, cells });
      number += lineCount;
    }
    checkSize((open = lines.slice(number - first)));
    yield rows;
  }
  if (open.some(Boolean)) throw unclosed();
}

/** The separator is the first that stands on over half as many lines as the commonest does. */
export async function csvSheet(text: Text): Promise<Sheet> {
  const lines = (await beginningOf(text)).replace(/"[^"\r\n]*"/g, '').split(/[\r\n]+/, 500);
  const counts = SEPARATORS.map(({ delimiter }) => lines.filter((line) => line.includes(delimiter)).length);
  const at = counts.findIndex((count) => count > Math.max(...counts) / 2);
  const { delimiter, ...form } = SEPARATORS[at] ?? SEPARATORS[2];
  return { name: '', ...form, rows: () => rowsOf(text, delimiter) };
}
