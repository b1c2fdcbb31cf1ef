/** Files that are small enough to read whole: contracts, companies, tariffs and prices. */
import { placed, Refusal } from '#basics/refusal';
import { fileSource } from '#reading-files/source';

const MAX_MIB = 64;

/** Hands the file's bytes to `read`, and names the file in any refusal. */
export async function fromFile<T>(path: string, read: (bytes: Buffer) => Promise<T>): Promise<T> {
  try {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of fileSource(path).bytes) {
      if ((size += chunk.length) > MAX_MIB << 20) throw new Refusal(`is larger than ${MAX_MIB} MiB: split it`);
      chunks.push(chunk);
    }
    return await read(Buffer.concat(chunks.splice(0)));
  } catch (error) {
    throw placed(error, path);
  }
}
