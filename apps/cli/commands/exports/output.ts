/** What the commands that export files share. */
import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { ValidationError } from '#basics';
import { bytesOf, type ExportedFile } from '#exports';
import type { Cli } from '../../cli';
import type { CliCommand } from '../../options';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder is a file',
  EEXIST: 'is a file, not a folder',
  EISDIR: 'is a folder',
  EACCES: 'may not be written',
  EROFS: 'may not be written',
};

export function withMonths(command: CliCommand): CliCommand {
  return command
    .month('--period', 'the documents that bill this month, whenever issued')
    .month('--issued', 'the documents issued in this month, whatever they bill');
}

/** Turns an error that comes from a bad path into a validation error, and leaves any other as it is. */
export function refusedPath(error: unknown, path: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  return cause ? new ValidationError('invalid', `${path}: ${cause}`) : error;
}

/** How the files that hold a log begin. An export must never replace one, since it may be the only copy. */
const LOG_SIGNATURES = { 'a database': 'SQLite format 3\0', 'an exported log': '{"elnota":"log"' };

async function refuseIfLog(path: string): Promise<void> {
  // The files that SQLite keeps beside a database are part of it.
  const start = await text(createReadStream(path.replace(/-(wal|shm)$/, ''), { end: 31 })).catch(() => '');
  for (const [kind, signature] of Object.entries(LOG_SIGNATURES)) {
    if (start.startsWith(signature))
      throw new ValidationError('already-exists', `${path}: is ${kind}, and is not written over`);
  }
}

/** A file gets its name only when it is whole, so a program that watches the folder never takes half of one. */
export async function save(path: string, content: Buffer | Readable): Promise<void> {
  const isDevice = (await stat(path).catch(() => undefined))?.isFile() === false;
  if (!isDevice) await refuseIfLog(path);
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
 * Writes a result's file to `out`, which may be a folder, or else to standard output. With `--json` and no `out`, it
 * prints the result instead, with the file in base64.
 */
export async function writeExport(
  cli: Cli,
  result: { readonly file: ExportedFile },
  out: string | undefined,
  summary: (path: string) => string = (path) => `Wrote ${path}.`,
): Promise<void> {
  const { file } = result;
  if (out === undefined) {
    if (cli.json) return cli.write(`${JSON.stringify(result, null, 2)}\n`);
    if (file.mediaType === 'application/pdf' && 'isTTY' in cli.terminal.stdout)
      throw new ValidationError('missing', 'a PDF cannot be read in a terminal: name a file with --out');
    return cli.write(bytesOf(file));
  }
  const path = (await stat(out).catch(() => undefined))?.isDirectory() ? join(out, file.name) : out;
  await save(path, bytesOf(file));
  cli.print({ ...result, file: path }, () => summary(path));
}
