import { id, parse, quoted, ValidationError } from '#basics';

/** An id from a cell, without the marks that keep it as text in a spreadsheet. */
export function readId(cell: string): string {
  const isGrouped = /^\d{3}([\s.,]\d{3}){5}$/.test(cell);
  if (/^\d([.,]\d+)?E\+\d\d$/i.test(cell) || (isGrouped && cell.endsWith('000'))) {
    const remedy = 'export the file again, with the id quoted or as text';
    throw new ValidationError('invalid', `${quoted(cell)} is an id that a spreadsheet has rounded: ${remedy}`);
  }
  const digits = cell.replace(isGrouped ? /\D/g : /\s/g, '');
  if (/^\d{18}$/.test(digits)) return digits; // A GSRN, which is often printed in groups.
  return parse(id, /^="(.*)"$|^'(\d+|[=+\-@].*)$|^(\d+)\.0$/.exec(cell)?.slice(1).join('') ?? cell);
}
