/** The content of the files that commands are given. Those of companies, tariffs and prices are small enough to read whole. */
import { placed, ValidationError } from '#basics';
import { fileSource, withContent } from '#formats';
import { type Content, contentOf } from '#tables';

const MAX_MIB = 64;

export interface FileOptions {
  readonly encoding?: string;
}

export async function bytesOfFile(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of fileSource(path).bytes) {
    if ((size += chunk.length) > MAX_MIB << 20)
      throw new ValidationError('limit-exceeded', `is larger than ${MAX_MIB} MiB: split it`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Hands the file's content to `read`, and names the file in any validation error. */
export async function fromFile<T>(
  path: string,
  { encoding }: FileOptions,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  try {
    return await read(contentOf(await bytesOfFile(path), encoding));
  } catch (error) {
    throw placed(error, path);
  }
}

/** The same for a file of any size. */
export async function fromLargeFile<T>(
  path: string,
  { encoding }: FileOptions,
  read: (content: Content) => Promise<T>,
): Promise<T> {
  try {
    return await withContent(fileSource(path).bytes, encoding, read);
  } catch (error) {
    throw placed(error, path);
  }
}
