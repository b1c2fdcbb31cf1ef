import { createReadStream } from 'node:fs';
import { type Problem, ValidationError } from '#basics';

/** Bytes to import, and what makes them the same delivery as an earlier one. */
export interface Source {
  readonly name: string;
  readonly bytes: AsyncIterable<Buffer> | Iterable<Buffer>;
  readonly origin: 'file' | 'http';
  /** A file is known by its content and options, and a request by its key. With `none`, it always counts as new. */
  readonly identity: 'content' | { readonly key: string } | 'none';
}

const CAUSES: Record<string, [Problem['code'], string]> = {
  ENOENT: ['not-found', 'there is no such file'],
  ENOTDIR: ['not-found', 'there is no such file'],
  EISDIR: ['invalid', 'is a folder, not a file'],
  EACCES: ['unreadable', 'may not be read by this user'],
};

async function* bytesOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
  } catch (error) {
    const known = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw known ? new ValidationError(...known) : error;
  }
}

/** The file is opened when its turn comes. `-` is standard input. With `again`, it counts even if it came before. */
export function fileSource(path: string, again = false): Source {
  return { name: path, bytes: bytesOf(path), origin: 'file', identity: again ? 'none' : 'content' };
}

export function requestSource(name: string, bytes: Source['bytes'], idempotencyKey?: string): Source {
  return { name, bytes, origin: 'http', identity: idempotencyKey === undefined ? 'none' : { key: idempotencyKey } };
}
