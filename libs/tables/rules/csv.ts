import { ValidationError } from '#basics';
import type { Text } from './content';
import { MAX_COLUMNS, type Row, type Sheet } from './row';
import { headOf, linesOf } from './text';

const MAX_ROW_LENGTH = 100_000;
/** A comma comes last, since it may be a decimal mark. */
const SEPARATORS = { '\t': 'tabs', ';': 'semicolons', ',': 'commas' };
type Separator = keyof typeof SEPARATORS;

function separatorOf(head: string): Separator {
  const lines = head.replace(/"[^"\r\n]*"/g, '').split(/[\r\n]+/, 500);
  const counts = (Object.keys(SEPARATORS) as Separator[]).map(
    (separator) => [separator, lines.filter((line) => line.includes(separator)).length] as const,
  );
  const most = Math.max(...counts.map(([, count]) => count));
  return counts.find(([, count]) => count > most / 2)?.[0] ?? ',';
}

/** The cells of a row, or nothing if a quote is still open at its end. A quote inside a bare cell is text. */
function cellsOf(row: string, separator: Separator): string[] | undefined {
  const cells: string[] = [];
  for (let at = 0; at <= row.length;) {
    let inQuotes = '';
    while (row[at] === ' ') at++;
    if (row[at] === '"') {
      let close = row.indexOf('"', at + 1);
      while (close >= 0 && row[close + 1] === '"') close = row.indexOf('"', close + 2);
      if (close < 0) return undefined;
      inQuotes = row.slice(at + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    const next = row.indexOf(separator, at);
    const end = next < 0 ? row.length : next;
    cells.push((inQuotes + row.slice(at, end)).trim());
    at = end + 1;
  }
  return cells;
}

async function* rowsOf(text: Text, separator: Separator): AsyncGenerator<Row[]> {
  let [lineNumber, number, open] = [0, 0, ''];
  const unclosed = (): ValidationError =>
    new ValidationError('TODO', `row ${number}: a quote is opened and never closed`);
  for await (const lines of linesOf(text, MAX_ROW_LENGTH)) {
    const rows: Row[] = [];
    for (const line of lines) {
      lineNumber++;
      if (!open) number = lineNumber;
      const cells = open && !line.includes('"') ? undefined : cellsOf(open + line, separator);
      open = cells ? '' : `${open}${line}\n`;
      if (open.length > MAX_ROW_LENGTH || lineNumber - number > 100) throw unclosed();
      if (cells && cells.length > MAX_COLUMNS)
        throw new ValidationError('TODO', `row ${number}: has more than ${MAX_COLUMNS} columns`);
      if (cells?.some(Boolean)) rows.push({ number, cells });
    }
    yield rows;
  }
  if (open) throw unclosed();
}

export async function csvSheet(text: Text): Promise<Sheet> {
  const separator = separatorOf(await headOf(text));
  return {
    name: '',
    format: `table with ${SEPARATORS[separator]}`,
    usualMark: separator === '\t' ? undefined : separator === ',' ? '.' : ',',
    rows: () => rowsOf(text, separator),
  };
}
