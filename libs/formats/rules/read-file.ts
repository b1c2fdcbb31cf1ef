import { beginningOf, type Bytes, type Content, contentOf, isWorkbook } from '#tables/rules';
import { askingForAll, Flags } from './flags';
import { readJson } from './json';
import { type Interpretation, Notes, noValues, type ReadContext, type ReadRequest } from './reader';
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

async function readOnce(content: Content, { options, ...request }: ReadRequest): Promise<Interpretation> {
  let count = 0;
  const emit: ReadContext['emit'] = (reading) => {
    count++;
    request.emit(reading);
  };
  const [flags, notes] = [new Flags(options), new Notes()];
  const interpretation = await readFormat(content, { ...request, flags, warnings: notes, emit });
  if (count === 0) throw noValues('holds no values', interpretation.leftOut);
  const warnings = [...notes, ...flags.warnings];
  return warnings.length > 0 ? { ...interpretation, warnings } : interpretation;
}

/** Reads any format of readings, which it knows by its content. */
export function readFile(file: Bytes | Buffer, request: ReadRequest): Promise<Interpretation> {
  const content = contentOf(file, request.options.encoding);
  return askingForAll(request.options, (options, isTrial) =>
    readOnce(content, isTrial ? { ...request, options, emit: () => undefined, tally: undefined } : request),
  );
}
