/** SIE 4B, type 4I: vouchers for a ledger program to import and to number. */
import { money } from '#basics';
import type { Day } from '#calendar';
import type { Party } from '#parties/rules';
import { orgNumberText } from '../documents/identifiers';
import type { Posting, Voucher } from './vouchers';

/** Code page 437 from byte 128 on, as far as its letters go. */
const UPPER_HALF = 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿';

/** A letter that the code page lacks loses its accent, and any other character becomes a question mark. */
export function codePage437(text: string): Buffer {
  const bytes = text.normalize().replace(/[^\r\n -~]/gu, (character) => {
    const index = UPPER_HALF.indexOf(character);
    return index < 0 ? (/^[ -~]/.exec(character.normalize('NFD'))?.[0] ?? '?') : String.fromCharCode(128 + index);
  });
  return Buffer.from(bytes, 'latin1');
}

/** The format has no way to write a backslash, and one at the end would swallow the closing quote. */
function field(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, ' ').replaceAll('\\', '/');
  return `"${printable.replaceAll('"', '\\"')}"`;
}

const date = (day: Day): string => day.replaceAll('-', '');
const records = (lines: readonly string[]): Buffer => codePage437(lines.map((line) => `${line}\r\n`).join(''));

interface SieHead {
  readonly company: Party;
  readonly version: string;
  readonly madeOn: Day;
  readonly accounts: readonly Pick<Posting, 'account' | 'name'>[];
}

export function sieHead({ company, version, madeOn, accounts }: SieHead): Buffer {
  const orgNumber = orgNumberText(company);
  return records([
    '#FLAGGA 0',
    `#PROGRAM "Elnota" ${version}`,
    '#FORMAT PC8',
    `#GEN ${date(madeOn)}`,
    '#SIETYP 4',
    ...(orgNumber ? [`#ORGNR ${orgNumber.replaceAll(' ', '')}`] : []),
    `#FNAMN ${field(company.name)}`,
    '#VALUTA SEK',
    ...accounts.map(({ account, name }) => `#KONTO ${account} ${field(name)}`),
  ]);
}

export function sieVoucher({ date: day, text, postings }: Voucher): Buffer {
  return records([
    `#VER "" "" ${date(day)} ${field(text)}`,
    '{',
    ...postings.map(({ account, amount }) => `  #TRANS ${account} {} ${money(amount)}`),
    '}',
  ]);
}
