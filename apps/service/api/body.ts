/** A request's body is read only after the guards have let it in, and within its route's limit. */
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import type { FastifyRequest } from 'fastify';
import { messageOf, placed, quoted, ValidationError } from '#basics';
import { type Content, contentOf, parseJson, wholeText } from '#tables';
import { HttpProblem } from './problems';

export const MAX_JSON_MIB = 1;

export type Bytes = AsyncIterable<Buffer>;
export type Fields = Record<string, unknown>;

/** A gzipped body is unpacked, and the limit applies to what comes out. */
export async function* bodyOf({ raw, headers }: FastifyRequest, maxMib: number): Bytes {
  const { 'content-encoding': encoding = 'identity', 'content-type': type = '' } = headers;
  if (!/^(identity|gzip)$/i.test(encoding)) {
    throw new HttpProblem('unsupported-type', `Content-Encoding must be gzip or left out, not ${quoted(encoding)}`);
  }
  if (/^multipart\//i.test(type))
    throw new HttpProblem('unsupported-type', 'send the file itself as the body, not a form');
  const refuseAbove = (bytes: number): void => {
    if (bytes > maxMib * 2 ** 20) throw new HttpProblem('too-large', `the body is larger than ${maxMib} MiB: split it`);
  };
  refuseAbove(Number(headers['content-length'] ?? 0));

  // The request is piped to another stream, since leaving a loop over it would close the socket unanswered.
  const body = /gzip/i.test(encoding) ? createGunzip() : new PassThrough();
  const cutOff = (): void => {
    if (!raw.readableEnded) body.destroy(new Error('it was cut off'));
  };
  if (raw.destroyed) cutOff();
  else raw.once('close', cutOff).pipe(body);
  let size = 0;
  try {
    for await (const chunk of body as Bytes) {
      refuseAbove((size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    if (error instanceof HttpProblem) throw error;
    throw new ValidationError('unreadable', `the body cannot be read: ${messageOf(error)}`);
  } finally {
    raw.unpipe(body).resume();
  }
}

/** Holds a whole upload in memory, which suits all but readings. */
export async function wholeFile(body: Bytes, encoding: string | undefined): Promise<Content> {
  return contentOf(await buffer(body), encoding);
}

export async function jsonFields(request: FastifyRequest): Promise<Fields> {
  const bytes = await buffer(bodyOf(request, MAX_JSON_MIB));
  if (bytes.length === 0) return {};
  // No form can send this type, and no other site's script can without asking first.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new HttpProblem('unsupported-type', 'send the header "Content-Type: application/json"');
  }
  // Fields are always UTF-8, so the refusal must not suggest naming another encoding.
  const written = await wholeText(contentOf(bytes, 'utf-8')).catch(() => {
    throw new ValidationError('unreadable', 'the body: is not UTF-8');
  });
  let json: unknown;
  try {
    json = parseJson(written);
  } catch (error) {
    throw placed(error, 'the body');
  }
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json as Fields;
  throw new ValidationError('invalid', `the body: must be a JSON object, not ${quoted(json)}`);
}
