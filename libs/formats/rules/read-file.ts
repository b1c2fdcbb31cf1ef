import { beginningOf, type Bytes, type Content, contentOf, isWorkbook } from '#tables/rules';
import { readJson } from './json';
import { type Interpretation, noValues, type ReadContext } from './reader';
import { readTable } from './table/read-table';
import { readE66 } from './utilts/e66';

async function readFormat(content: Content, context: ReadContext): Promise<Interpretation> {
  const { bytes, text } = content;
  if (await isWorkbook(bytes)) return readTable(content, context);
  const head = (await beginningOf(text)).trimStart();
  // JSON below a comment line goes to the JSON reader too, whose error then names the real fault.
  if (/^(.*[\r\n]+)?\{|^\[\s*[{\]]/.test(head)) return readJson(text, head, context);
  if (head.startsWith('<')) return (await import('./cim/cim-xml.js')).readCimXml(text, context);
  return /^UN(A\W|[BH]\+)/.test(head) ? readE66(text, context) : readTable(content, context);
}

/** Reads any format of readings, which it knows by its content. */
export async function readFile(file: Bytes | Buffer, context: ReadContext): Promise<Interpretation> {
  let count = 0;
  const emit: ReadContext['emit'] = (reading) => {
    count++;
    context.emit(reading);
  };
  const interpretation = await readFormat(contentOf(file, context.options.encoding), { ...context, emit });
  if (count === 0) throw noValues('holds no values', interpretation.leftOut);
  return interpretation;
}
