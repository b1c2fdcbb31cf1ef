import { createReadStream } from 'node:fs';
import { ValidationError } from '#basics';

/** Bytes to import, and what makes them the same delivery as an earlier one. */
export interface Source {
  readonly name: string;
  readonly bytes: AsyncIterable<Buffer> | Iterable<Buffer>;
  readonly origin: 'file' | 'http';
  /** A file is known by its content and options, and a request by its key. Without a key it is always news. */
  readonly identity: 'content' | { readonly key: string } | 'none';
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'may not be read by this user',
};

async function* bytesOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new ValidationError('TODO', cause) : error;
  }
}

/** The file is opened when its turn comes. `-` is standard input. With `again`, it counts even if it came before. */
export function fileSource(path: string, again = false): Source {
  return { name: path, bytes: bytesOf(path), origin: 'file', identity: again ? 'none' : 'content' };
}

export function requestSource(name: string, bytes: Source['bytes'], idempotencyKey?: string): Source {
  return { name, bytes, origin: 'http', identity: idempotencyKey === undefined ? 'none' : { key: idempotencyKey } };
}
