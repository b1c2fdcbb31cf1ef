/** A file's entries, whether it is a JSON array or a table with one in each row. */
import { breathe, type Entry, grouped, MAX_PROBLEMS, type Problem, ValidationError } from '#basics';
import type { Content } from '../text/content';
import { jsonItemsIn } from './json-items';
import { isJson, nested, type RecordLayout, type RecordOptions, recordsIn } from './record-table';

export interface Unread<Value = unknown> extends Omit<Entry, 'value'> {
  /** Throws a validation error for a cell that cannot be read. */
  read(): Value;
}

export async function* entriesIn(
  content: Content,
  layout: RecordLayout,
  options: RecordOptions,
): AsyncGenerator<Unread[]> {
  if (await isJson(content)) {
    for await (const items of jsonItemsIn(content))
      yield items.map(({ value, ...at }) => ({ ...at, read: () => value }));
  } else {
    for await (const rows of recordsIn(content, layout, options))
      yield rows.map((row) => ({ place: row.place, read: () => nested(row.read()) }));
  }
}

/** Hands each entry to `take`. It goes on past one that is refused, so that one error can name several. */
export async function forEachEntry<Value>(
  batches: AsyncIterable<Unread<Value>[]> | Iterable<Unread<Value>[]>,
  most: number,
  take: (entry: Entry & { readonly value: Value }) => void,
): Promise<void> {
  const problems: Problem[] = [];
  let count = 0;
  for await (const entries of batches) {
    if ((count += entries.length) > most)
      throw new ValidationError('limit-exceeded', `has more than ${grouped(most)} entries: split the file`);
    for (const entry of entries) {
      const { place, path } = entry;
      try {
        take({ place, path, value: entry.read() });
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        if (problems.push(...error.at(place, path).problems) >= MAX_PROBLEMS) throw new ValidationError(problems);
      }
    }
    await breathe();
  }
  if (problems.length > 0) throw new ValidationError(problems);
}
