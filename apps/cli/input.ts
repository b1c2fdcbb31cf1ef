/** Files that are small enough to read whole: contracts, companies, tariffs and prices. */
import { Option } from 'commander';
import { parse, placed, ValidationError } from '#basics';
import { fileSource } from '#formats';
import { type Content, contentOf, encodingName } from '#tables';

const MAX_MIB = 64;

export interface FileOptions {
  readonly encoding?: string;
}

export function encodingOption(): Option {
  return new Option(
    '--encoding <name>',
    "the text's encoding, if it is in doubt: such as utf-8 or windows-1252",
  ).argParser((written) => parse(encodingName, written, '--encoding'));
}

/** Hands the file's content to `read`, and names the file in any refusal. */
export async function fromFile<T>(
  path: string,
  { encoding }: FileOptions,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  try {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of fileSource(path).bytes) {
      if ((size += chunk.length) > MAX_MIB << 20)
        throw new ValidationError('TODO', `is larger than ${MAX_MIB} MiB: split it`);
      chunks.push(chunk);
    }
    return await read(contentOf(Buffer.concat(chunks.splice(0)), encoding));
  } catch (error) {
    throw placed(error, path);
  }
}
