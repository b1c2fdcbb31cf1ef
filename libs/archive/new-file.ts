import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { ValidationError } from '#basics';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EACCES: 'may not be written by this user',
  EROFS: 'is on a disk that cannot be written to',
};

function expectAbsent(path: string): void {
  if (existsSync(path)) throw new ValidationError('TODO', `${path}: exists already`);
}

/**
 * Has `fill` make a file under another name, which gets this one once it is whole and on disk. So a file that was cut
 * off never passes for a copy. Only its owner can read it, as it holds personal data.
 */
export async function newFile<T>(path: string, fill: (draft: string) => Promise<T>): Promise<T> {
  expectAbsent(path);
  const draft = `${path}.${randomBytes(4).toString('hex')}.partial`;
  const file = await open(draft, 'wx', 0o600).catch((error: unknown) => {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new ValidationError('TODO', `${path}: ${cause}`) : error;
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
