/** A request's input and body, read only after the caller has been let in. */
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import type { FastifyRequest } from 'fastify';
import { memoized, messageOf, parse, placed, quoted, text, ValidationError } from '#basics';
import { contentOf, parseJson, wholeText } from '#tables';
import { jsonSchemaOf } from './json-schema';
import { Problem } from './problems';
import type { Route } from './route';

export const MAX_JSON_MIB = 1;

export const idempotencyKey = text(255).optional();

type Fields = Record<string, unknown>;

/** Unpacked if it is gzip. The limit is on what comes out. */
export async function* bodyOf({ raw, headers }: FastifyRequest, maxMib: number): AsyncGenerator<Buffer> {
  const { 'content-encoding': encoding = 'identity', 'content-type': type = '' } = headers;
  if (!/^(identity|gzip)$/i.test(encoding)) {
    throw new Problem('unsupported-type', `Content-Encoding must be gzip or left out, not ${quoted(encoding)}`);
  }
  if (/^multipart\//i.test(type)) throw new Problem('unsupported-type', 'send the file itself as the body, not a form');
  const refuseAbove = (bytes: number): void => {
    if (bytes > maxMib * 2 ** 20) throw new Problem('too-large', `the body is larger than ${maxMib} MiB: split it`);
  };
  refuseAbove(Number(headers['content-length'] ?? 0));

  // Through a stream of its own, since a loop that leaves the request itself would close the socket unanswered.
  const body = /gzip/i.test(encoding) ? createGunzip() : new PassThrough();
  const cutOff = (): void => {
    if (!raw.readableEnded) body.destroy(new Error('it was cut off'));
  };
  if (raw.destroyed) cutOff();
  else raw.once('close', cutOff).pipe(body);
  let size = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      refuseAbove((size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Problem
      ? error
      : new ValidationError('TODO', `the body cannot be read: ${messageOf(error)}`);
  } finally {
    raw.unpipe(body).resume();
  }
}

async function jsonFields(request: FastifyRequest): Promise<Fields> {
  const bytes = await buffer(bodyOf(request, MAX_JSON_MIB));
  if (bytes.length === 0) return {};
  // No form can send this type, and no other site's script can without asking first.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new Problem('unsupported-type', 'send the header "Content-Type: application/json"');
  }
  // Fields are always UTF-8, so the refusal must not suggest naming another encoding.
  const written = await wholeText(contentOf(bytes, 'utf-8')).catch(() => {
    throw new ValidationError('TODO', 'the body: is not UTF-8');
  });
  let json: unknown;
  try {
    json = parseJson(written);
  } catch (error) {
    throw placed(error, 'the body');
  }
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json as Fields;
  throw new ValidationError('TODO', `the body: must be a JSON object, not ${quoted(json)}`);
}

const propertiesOf = memoized((route: Route) => jsonSchemaOf(route.input).properties ?? {});

/** A path or query holds only text. Where the schema wants something else, text that spells it is taken as that. */
function typed(route: Route, fields: Fields): Fields {
  const entries = Object.entries(fields).map(([name, value]): [string, unknown] => {
    const { type } = (propertiesOf(route)[name] ?? {}) as { type?: string };
    if (type === 'array') return [name, [value].flat()];
    if (type === 'boolean' && (value === 'true' || value === 'false')) return [name, value === 'true'];
    const isNumber = (type === 'integer' || type === 'number') && /^-?\d{1,15}(\.\d+)?$/.test(String(value));
    return [name, isNumber ? Number(value) : value];
  });
  return Object.fromEntries(entries);
}

/** A field in the wrong place is refused, since a `dryRun` that went unseen would do the real thing. */
export async function inputOf(route: Route, request: FastifyRequest): Promise<{ given: Fields; input: Fields }> {
  const query = request.query as Fields;
  const body = route.upload ? {} : await jsonFields(request);
  const [rest, elsewhere] = route.restIn === 'body' ? [body, query] : [typed(route, query), body];
  const misplaced = [
    ...Object.keys(elsewhere).map((name) => `${quoted(name)}: this route takes its fields in the ${route.restIn}`),
    ...route.inPath.filter((name) => name in rest).map((name) => `${name}: is given by the path`),
  ];
  if (misplaced.length > 0) throw new ValidationError('TODO', misplaced);
  const given = { ...rest, ...typed(route, request.params as Fields) };
  return { given, input: parse(route.input, given) };
}
