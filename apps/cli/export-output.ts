/** What the commands that hand out files share. */
import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { ValidationError } from '#basics';
import { bytesOf, type ExportedFile } from '#exports';
import { monthNamed } from './arguments';
import type { Cli } from './cli';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder is a file',
  EEXIST: 'is a file, not a folder',
  EISDIR: 'is a folder',
  EACCES: 'may not be written',
  EROFS: 'may not be written',
};

export function withMonths(command: Command): Command {
  return command
    .option('--period <YYYY-MM>', 'the documents that bill this month, whenever issued', monthNamed('--period'))
    .option('--issued <YYYY-MM>', 'the documents issued in this month, whatever they bill', monthNamed('--issued'));
}

/** A path that will not do is the user's to mend. Any other error is left as it is. */
export function refusedPath(error: unknown, path: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  return cause ? new ValidationError('TODO', `${path}: ${cause}`) : error;
}

const SQLITE_SIGNATURE = 'SQLite format 3\0';

/** Whether the path is a SQLite database, such as a store or a backup, or one of the files that SQLite keeps beside it. */
async function isDatabase(path: string): Promise<boolean> {
  const start = createReadStream(path.replace(/-(wal|shm)$/, ''), { end: SQLITE_SIGNATURE.length - 1 });
  return (await text(start).catch(() => '')) === SQLITE_SIGNATURE;
}

/** A file gets its name only when it is whole, so a program that watches the folder never takes half of one. */
export async function save(path: string, content: Buffer | Readable): Promise<void> {
  const isDevice = (await stat(path).catch(() => undefined))?.isFile() === false;
  if (!isDevice && (await isDatabase(path)))
    throw new ValidationError('TODO', `${path}: is a database, and is not written over`);
  const draft = isDevice ? path : `${path}.${randomUUID()}.part`;
  try {
    await pipeline(content instanceof Readable ? content : Readable.from([content]), createWriteStream(draft));
    if (!isDevice) await rename(draft, path);
  } catch (error) {
    if (!isDevice) await rm(draft, { force: true }).catch(() => undefined);
    throw refusedPath(error, path);
  }
}

/**
 * Hands out a result's file: to `out`, which may be a folder, or else to standard output. There `--json` prints the
 * result instead, with the file in base64.
 */
export async function deliver(
  cli: Cli,
  result: { readonly file: ExportedFile },
  out: string | undefined,
  summary: (path: string) => string = (path) => `Wrote ${path}.`,
): Promise<void> {
  const { file } = result;
  if (out === undefined) {
    if (cli.json) return cli.write(`${JSON.stringify(result, null, 2)}\n`);
    if (file.mediaType === 'application/pdf' && 'isTTY' in cli.terminal.stdout)
      throw new ValidationError('TODO', 'a PDF cannot be read in a terminal: name a file with --out');
    return cli.write(bytesOf(file));
  }
  const path = (await stat(out).catch(() => undefined))?.isDirectory() ? join(out, file.name) : out;
  await save(path, bytesOf(file));
  cli.print({ ...result, file: path }, () => summary(path));
}
