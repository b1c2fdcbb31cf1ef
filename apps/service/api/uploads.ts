/** Uploads that are small enough to hold whole: contracts, companies, tariffs and prices. */
import { buffer } from 'node:stream/consumers';
import { contentOf } from '#reading-files/rules/encoding';
import type { Content } from '#reading-files/rules/format';
import { encodingName } from '#reading-files/rules/options';

/** Many clients send a default charset in Content-Type whatever the file is in, so only this parameter names one. */
export const ENCODING = { encoding: encodingName.optional() };

export async function uploaded(body: AsyncIterable<Buffer>, encoding: string | undefined): Promise<Content> {
  return contentOf(await buffer(body), encoding);
}
