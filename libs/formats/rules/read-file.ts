import { ValidationError } from '#basics';
import { type Bytes, type Content, contentOf, headOf, isWorkbook } from '#tables/rules';
import type { Intake, Interpretation } from './format';
import { readJson } from './json';
import { readTable } from './table/read-table';
import { readE66 } from './utilts/e66';

async function readFormat(content: Content, intake: Intake): Promise<Interpretation> {
  const { bytes, text } = content;
  if (await isWorkbook(bytes)) return readTable(content, intake);
  const head = (await headOf(text)).trimStart();
  // With a comment or the like on top, it is still JSON that was meant, and the refusal should say so.
  if (/^(.*[\r\n]+)?\{|^\[\s*[{\]]/.test(head)) return readJson(text, head, intake);
  if (head.startsWith('<')) return (await import('./cim/cim-xml.js')).readCimXml(text, intake);
  return /^UN(A\W|[BH]\+)/.test(head) ? readE66(text, intake) : readTable(content, intake);
}

/** Reads any format of readings, which it knows by its content. */
export async function readFile(file: Bytes | Buffer, intake: Intake): Promise<Interpretation> {
  let count = 0;
  const emit: Intake['emit'] = (reading) => {
    count++;
    intake.emit(reading);
  };
  const account = await readFormat(contentOf(file, intake.options.encoding), { ...intake, emit });
  if (count === 0)
    throw new ValidationError('TODO', [
      'holds no values',
      ...(account.leftOut ?? []).map((note) => `left out: ${note}`),
    ]);
  return account;
}
