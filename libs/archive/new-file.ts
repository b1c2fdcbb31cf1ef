import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { ValidationError } from '#basics';

const CAUSES: Record<string, readonly [code: 'not-found' | 'not-allowed', text: string]> = {
  ENOENT: ['not-found', 'its folder does not exist'],
  ENOTDIR: ['not-found', 'its folder does not exist'],
  EACCES: ['not-allowed', 'may not be written by this user'],
  EROFS: ['not-allowed', 'is on a disk that cannot be written to'],
};

function expectAbsent(path: string): void {
  if (existsSync(path)) throw new ValidationError('already-exists', `${path}: exists already`);
}

/**
 * Lets `fill` write a draft, which is renamed to `path` once it is whole and on disk. So an interrupted copy never passes
 * for a whole one. Only the owner can read the file, since it holds personal data.
 */
export async function newFile<T>(path: string, fill: (draft: string) => Promise<T>): Promise<T> {
  expectAbsent(path);
  const draft = `${path}.${randomBytes(4).toString('hex')}.partial`;
  const file = await open(draft, 'wx', 0o600).catch((error: unknown) => {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new ValidationError(cause[0], `${path}: ${cause[1]}`) : error;
  });
  try {
    const result = await fill(draft);
    await file.sync();
    expectAbsent(path);
    await rename(draft, path);
    return result;
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}
