import { Refusal } from '#basics/refusal';
import { readE66 } from './e66';
import type { Account, Bytes, Intake } from './format';
import { readJson } from './json';
import { readTable } from './table/read-table';
import { isWorkbook } from './table/sheet';
import { headOf } from './text';

async function readFormat(bytes: Bytes, intake: Intake): Promise<Account> {
  if (await isWorkbook(bytes)) return readTable(bytes, intake);
  const head = (await headOf(bytes)).trimStart();
  // With a comment or the like on top, it is still JSON that was meant, and the refusal should say so.
  if (/^(.*[\r\n]+)?\{|^\[\s*[{\]]/.test(head)) return readJson(bytes, head, intake);
  if (head.startsWith('<')) return (await import('./cim-xml.js')).readCimXml(bytes, intake);
  return /^UN(A\W|[BH]\+)/.test(head) ? readE66(bytes, intake) : readTable(bytes, intake);
}

/** Reads any format of readings, which it knows by its content. */
export async function readFile(bytes: Bytes, intake: Intake): Promise<Account> {
  let count = 0;
  const emit: Intake['emit'] = (reading) => {
    count++;
    intake.emit(reading);
  };
  const account = await readFormat(bytes, { ...intake, emit });
  if (count === 0)
    throw new Refusal(['holds no values', ...(account.leftOut ?? []).map((note) => `left out: ${note}`)]);
  return account;
}
