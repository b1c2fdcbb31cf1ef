import { quoted, Refusal } from '#basics/refusal';
import { id, parse } from '#basics/schema';
import { detached } from '../text';

/** An id from a cell, without the marks that keep it as text in a spreadsheet. */
export function readId(cell: string): string {
  if (/^\d([.,]\d+)?E\+\d\d$/i.test(cell)) {
    throw new Refusal(
      `${quoted(cell)} is an id that a spreadsheet has rounded: export the file again, with the id quoted or as text`,
    );
  }
  return detached(parse(id, /^="(.*)"$|^'(\d+)$|^(\d+)\.0$/.exec(cell)?.slice(1).join('') ?? cell));
}
