import { z } from 'zod';
import { breathe, fieldProblem, grouped, parse, placed, type Progress, quoted, ValidationError } from '#basics';
import { type Source, withContent } from '#formats';
import { encodingName, entriesIn, type RecordLayout, recordOptionsSchema, type Unread } from '#tables';
import { Refusals, Staging } from '#staging';

const MAX_ENTRIES = 5_000_000;
const MAX_LEFT_OUT = 30;

export const fileOptionsSchema = recordOptionsSchema.extend({ encoding: encodingName.optional() });

export interface MasterDataFile {
  readonly source: Pick<Source, 'name' | 'bytes'>;
  readonly options?: z.input<typeof fileOptionsSchema>;
}

/** Adds an entry to the staging, where it can be found by `keys` too. A second entry with its id is refused. */
export type Stage<T> = (id: string, value: T, keys?: readonly string[], name?: string) => void;

export interface Reading<T> {
  readonly layout: RecordLayout;
  /** Checks one item or row, and stages what it holds. */
  read(value: unknown, stage: Stage<T>): void | Promise<void>;
  readonly progress?: Progress;
}

async function stageAll<T>(batches: AsyncIterable<Unread[]>, reading: Reading<T>, staging: Staging<T>): Promise<void> {
  const refusals = new Refusals();
  for await (const entries of batches) {
    for (const entry of entries) {
      const { place, path } = entry;
      const stage: Stage<T> = (id, value, keys, name = quoted(id)) => {
        const twin = staging.add({ place, path, id, value }, keys);
        if (twin)
          throw new ValidationError([
            fieldProblem('duplicate', ['id'], `${name} is given twice, first in ${twin.place}`),
          ]);
      };
      await refusals.noting({ place, path }, () => reading.read(entry.read(), stage));
    }
    if (staging.count > MAX_ENTRIES)
      throw new ValidationError('limit-exceeded', `has more than ${grouped(MAX_ENTRIES)} entries: split the file`);
    reading.progress?.('entries read', staging.count);
    await breathe();
  }
  refusals.refuseIfAny();
}

/** Reads a file of JSON or a table to its end, and hands its entries to `work`. Any refusal names the file. */
export async function withStaged<T, Result>(
  { source, options: given }: MasterDataFile,
  reading: Reading<T>,
  work: (staging: Staging<T>) => Promise<Result>,
): Promise<Result & { leftOut: string[] }> {
  const { encoding, ...options } = parse(fileOptionsSchema, given ?? {});
  const leftOut: string[] = [];
  const onLeftOut = (what: string): void => {
    if (leftOut.length <= MAX_LEFT_OUT) leftOut.push(leftOut.length < MAX_LEFT_OUT ? what : 'and more');
  };
  const staging = new Staging<T>();
  try {
    await withContent(source.bytes, encoding, (content) =>
      stageAll(entriesIn(content, reading.layout, { ...options, onLeftOut }), reading, staging),
    );
    return { ...(await work(staging)), leftOut };
  } catch (error) {
    throw placed(error, source.name);
  } finally {
    staging.close();
  }
}
