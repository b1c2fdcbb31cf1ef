/** The log as JSON Lines: a heading, one event a line in the log's order, and an ending that proves the file whole. */
import { z } from 'zod';
import { sealSchema } from '#audit/rules';
import { parse, placed, ValidationError } from '#basics';
import type { LoggedEvent } from '#event-store/rules';

/** It follows the store's format, since a program that cannot read the events must not import them. */
const FORMAT = 2;
/** No store takes an event of a megabyte, and quoting it can double it. */
const MAX_LINE_MIB = 4;

const word = z.string().min(1).max(1000);

const eventSchema = z.strictObject({
  stream: word,
  revision: z.int().min(0),
  type: word,
  version: z.int().min(1),
  recordedAt: word,
  actor: word,
  data: z.string(),
  hash: z.string(),
});

const endingSchema = z.strictObject({ elnota: z.literal('end'), events: z.int(), seal: sealSchema });

export type LogFileEnding = Omit<z.infer<typeof endingSchema>, 'elnota'>;
export type Bytes = AsyncIterable<Buffer> | Iterable<Buffer>;

export const HEADING_LINE = `${JSON.stringify({ elnota: 'log', format: FORMAT })}\n`;

/** `data` stays a text, so that a tool which rewrites JSON cannot change the bytes that the hash covers. */
export function eventLine({ stream, revision, type, version, recordedAt, actor, hash, data }: LoggedEvent): string {
  return `${JSON.stringify({ stream, revision, type, version, recordedAt, actor, hash, data })}\n`;
}

export function endingLine({ events, seal }: LogFileEnding): string {
  return `${JSON.stringify({ elnota: 'end', events, seal })}\n`;
}

async function* linesOf(bytes: Bytes): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of bytes) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    yield lines;
    if (rest.length > MAX_LINE_MIB << 20)
      throw new ValidationError('limit-exceeded', `has a line of more than ${MAX_LINE_MIB} MiB`);
  }
  yield [rest];
}

function objectOf(line: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(line)) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function expectHeading(heading: Record<string, unknown> | undefined): void {
  if (heading?.elnota !== 'log')
    throw new ValidationError('unsupported', 'is not the start of a file from `elnota log export`');
  if (heading.format !== 1 && heading.format !== FORMAT)
    throw new ValidationError('unsupported', 'has a format that needs a newer Elnota');
}

/** Yields a file's events in batches, and then its ending. */
export async function* readLogFile(bytes: Bytes): AsyncGenerator<LoggedEvent[] | LogFileEnding> {
  let number = 0;
  let ending: LogFileEnding | undefined;
  for await (const lines of linesOf(bytes)) {
    const events: LoggedEvent[] = [];
    for (const line of lines) {
      if (++number > 1 && line.trim() === '') continue;
      try {
        const value = objectOf(line);
        if (number === 1) expectHeading(value);
        else if (ending) throw new ValidationError('unreadable', 'follows the ending');
        else if (!value) throw new ValidationError('unreadable', 'is not JSON: the file is damaged or cut short');
        else if ('elnota' in value) ending = parse(endingSchema, value);
        else events.push(parse(eventSchema, value));
      } catch (error) {
        throw placed(error, `line ${number}`);
      }
    }
    yield events;
  }
  if (!ending) throw new ValidationError('unreadable', 'has no ending: it has been cut short');
  yield ending;
}
