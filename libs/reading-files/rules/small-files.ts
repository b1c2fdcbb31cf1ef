/** Files that are small enough to hold whole: contracts, companies and tariffs. */
import { Refusal } from '#basics/refusal';
import type { Entry } from '#basics/schema';
import { contractsFromTable, type ContractTableOptions, isTable } from './contracts-table';
import { parseJson } from './json';
import { textOf } from './text';

export async function wholeText(bytes: Buffer): Promise<string> {
  let text = '';
  for await (const piece of textOf(() => [bytes])) text += piece;
  return text;
}

/** The items of a JSON array. A lone object is taken as an array of one. */
export async function jsonEntries(bytes: Buffer): Promise<Entry[]> {
  const json = parseJson(await wholeText(bytes));
  if (typeof json !== 'object' || json === null) throw new Refusal('must hold a JSON array');
  return [json].flat().map((value: unknown, index) => ({ place: `item ${index + 1}`, value }));
}

/** Contracts from JSON or from a table, whichever the file is. */
export function contractEntries(bytes: Buffer, options: ContractTableOptions): Promise<Entry[]> {
  return isTable(bytes) ? contractsFromTable(bytes, options) : jsonEntries(bytes);
}
