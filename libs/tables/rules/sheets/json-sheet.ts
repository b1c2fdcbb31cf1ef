import { unique, ValidationError } from '#basics';
import { type Content, wholeText } from '../text/content';
import { parseJson } from '../text/json';
import { MAX_COLUMNS, type Row, type Sheet, tooManyColumns } from './sheet';

const MAX_TITLES = 30;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function cellOf(value: unknown): string {
  return typeof value === 'string' ? value.trim() : value === undefined || value === null ? '' : JSON.stringify(value);
}

/**
 * A JSON array of objects as a table whose header has their keys. The array may be the only one in an object, whose fields
 * then become titles.
 */
export async function jsonSheet(content: Content): Promise<Sheet> {
  const json = parseJson(await wholeText(content));
  const [items, other] = (isObject(json) ? Object.values(json) : [json]).filter((value) => Array.isArray(value));
  if (!items?.every(isObject) || other)
    throw new ValidationError('invalid', 'must hold a JSON array with an object for each row');
  const keys = unique(items.flatMap(Object.keys));
  if (keys.length > MAX_COLUMNS) throw tooManyColumns(1);
  const titles = Object.entries(isObject(json) ? json : {})
    .slice(0, MAX_TITLES)
    .map(([key, value]) => (typeof value === 'object' ? key : `${key}: ${cellOf(value)}`));
  const rowOf = (item: Record<string, unknown>, index: number): Row => ({
    number: index + 1,
    cells: keys.map((key) => cellOf(Object.hasOwn(item, key) ? item[key] : '')),
  });
  return {
    name: '',
    format: 'JSON',
    usualMark: '.',
    *rows() {
      yield [...titles.map((title) => [title]), keys].map((cells) => ({ number: 0, cells }));
      for (const [index, item] of items.entries()) yield [rowOf(item, index)];
    },
  };
}
