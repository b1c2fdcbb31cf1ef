import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { messageOf, type Progress } from '#basics';
import { type Content, contentOf } from '#tables';
import type { Scratch } from './rules/reader';
import type { Source } from './source';

const CHUNK_BYTES = 1 << 18;

/** A temporary file without a name, so that nobody can change it and it is deleted however the process ends. */
export class Spool implements Scratch {
  size = 0;
  private readonly file: number;

  constructor() {
    const path = join(tmpdir(), `elnota-${randomUUID()}`);
    this.file = explained(() => openSync(path, 'wx+', 0o600));
    unlinkSync(path);
  }

  append(bytes: Buffer): number {
    explained(() => writeFileSync(this.file, bytes));
    return (this.size += bytes.length) - bytes.length;
  }

  read(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.min(length, this.size - offset));
    for (let at = 0; at < bytes.length;) at += readSync(this.file, bytes, at, bytes.length - at, offset + at);
    return bytes;
  }

  async *chunks(progress?: Progress): AsyncGenerator<Buffer> {
    for (let at = 0; at < this.size; at += CHUNK_BYTES) {
      progress?.('kB checked', at / 1024, Math.ceil(this.size / 1024));
      yield this.read(at, CHUNK_BYTES);
      await setImmediate(); // A service has heartbeats to send meanwhile.
    }
  }

  close(): void {
    closeSync(this.file);
  }
}

function explained<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`an import needs room in ${tmpdir()}, or where TMPDIR says: ${messageOf(cause)}`, { cause });
  }
}

export async function withSpool<T>(work: (spool: Spool) => Promise<T>): Promise<T> {
  const spool = new Spool();
  try {
    return await work(spool);
  } finally {
    spool.close();
  }
}

/** Gives `work` the content of a file of any size, which it can read more than once. */
export function withContent<T>(
  bytes: Source['bytes'],
  encoding: string | undefined,
  work: (content: Content) => Promise<T>,
): Promise<T> {
  return withSpool(async (copy) => {
    for await (const chunk of bytes) copy.append(chunk);
    return work(contentOf(() => copy.chunks(), encoding));
  });
}
