/** Uploads that are small enough to hold whole: contracts, companies, tariffs and prices. */
import { buffer } from 'node:stream/consumers';
import { type Content, contentOf, encodingName } from '#tables';

/** Many clients send a default charset in Content-Type whatever the file is in, so only this parameter names one. */
export const ENCODING = { encoding: encodingName.optional() };

export async function uploaded(body: AsyncIterable<Buffer>, encoding: string | undefined): Promise<Content> {
  return contentOf(await buffer(body), encoding);
}
