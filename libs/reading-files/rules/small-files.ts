/** Files that are small enough to hold whole: contracts, companies and tariffs. */
import { Refusal } from '#basics/refusal';
import type { Entry } from '#basics/schema';
import { contractsFromTable, type ContractTableOptions } from './contracts-table';
import type { Content } from './format';
import { parseJson } from './json';
import { isWorkbook } from './table/sheet';
import { headOf } from './text';

export async function wholeText({ text }: Content): Promise<string> {
  let whole = '';
  for await (const piece of text()) whole += piece;
  return whole;
}

/** The items of a JSON array. A lone object is taken as an array of one. */
export async function jsonEntries(content: Content): Promise<Entry[]> {
  const json = parseJson(await wholeText(content));
  if (typeof json !== 'object' || json === null) throw new Refusal('must hold a JSON array');
  return [json].flat().map((value: unknown, index) => ({ place: `item ${index + 1}`, value }));
}

async function isTable({ bytes, text }: Content): Promise<boolean> {
  return (await isWorkbook(bytes)) || !/^\s*([[{]|\/\/|```json|$)/.test(await headOf(text));
}

/** Contracts from JSON or from a table, whichever the file is. */
export async function contractEntries(content: Content, options: ContractTableOptions = {}): Promise<Entry[]> {
  return (await isTable(content)) ? contractsFromTable(content, options) : jsonEntries(content);
}
