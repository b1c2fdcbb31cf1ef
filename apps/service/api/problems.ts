/** Errors as RFC 9457 problem details. */
import { HttpException } from '@nestjs/common';
import { mapValues } from 'es-toolkit/object';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ERROR_CODES, NotFound, ValidationError } from '#basics';
import { Conflict, StoreUnavailable } from '#event-store';
import { CannotSettle } from '#messaging';

export const PROBLEM_JSON = 'application/problem+json';

const KINDS = {
  refused: [400, 'The input is refused, and nothing of it was stored'],
  unauthorized: [401, 'A valid token is needed'],
  forbidden: [403, 'This is not allowed'],
  'not-found': [404, 'There is no such thing'],
  'wrong-method': [405, 'The path does not take this method'],
  conflict: [409, 'Others kept changing the same thing'],
  'too-large': [413, 'The request is too large'],
  'unsupported-type': [415, 'The body is not of a kind that the route takes'],
  'key-reused': [422, 'The idempotency key has been used for other content'],
  'too-many-requests': [429, 'Too many requests'],
  failed: [500, 'Elnota failed'],
  'store-unavailable': [503, 'The store cannot be reached'],
  'cannot-settle': [503, 'Nothing may be settled now'],
} as const;

/** A refused input has the code of its first fault. Any other problem has its kind as its code. */
const { refused, ...OTHER_KINDS } = KINDS;
const MEANINGS = { ...mapValues(OTHER_KINDS, ([, title]) => `${title}.`), ...ERROR_CODES };

export const codeSchema = z.union(Object.entries(MEANINGS).map(([code, meaning]) => z.literal(code).describe(meaning)));

export const problemSchema = z.object({
  type: z.enum(Object.keys(KINDS).map((kind) => `urn:elnota:problem:${kind}`)),
  title: z.string(),
  status: z.int(),
  code: codeSchema,
  detail: z.string(),
  problems: z.array(z.string()).optional().describe('The `detail` of each of the `errors`.'),
  errors: z
    .array(z.object({ code: codeSchema, path: z.array(z.string().or(z.int())).readonly(), detail: z.string() }))
    .optional()
    .describe('Each fault in the input. Its `path` leads to the field, and is empty if no one field is at fault.'),
  instance: z.string().describe("Names the request in the service's log."),
});

export class HttpProblem extends Error {
  constructor(
    readonly kind: keyof typeof KINDS,
    detail: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(detail);
  }
}

const RETRY_SOON = { 'retry-after': '5' };

/** Only messages that were written for the user get out, since others may hold a host's name or a customer's. */
function problemOf(error: Error & { statusCode?: number }): HttpProblem {
  if (error instanceof HttpProblem) return error;
  if (error instanceof NotFound) return new HttpProblem('not-found', error.message);
  if (error instanceof ValidationError) {
    return new HttpProblem(error.problems[0]?.code === 'key-reused' ? 'key-reused' : 'refused', error.message);
  }
  if (error instanceof Conflict) return new HttpProblem('conflict', 'send the request again', RETRY_SOON);
  if (error instanceof StoreUnavailable) return new HttpProblem('store-unavailable', 'try again later', RETRY_SOON);
  if (error instanceof CannotSettle) return new HttpProblem('cannot-settle', error.message);
  // Fastify refuses some requests by itself, such as one whose path is not percent-encoded.
  const status = error instanceof HttpException ? error.getStatus() : (error.statusCode ?? 500);
  if (status === 415) return new HttpProblem('unsupported-type', 'the header Content-Type cannot be read');
  if (status < 500) return new HttpProblem('refused', error.message.slice(0, 200));
  return new HttpProblem('failed', "the service's log has the cause, under this instance");
}

export const instanceOf = ({ id }: FastifyRequest): string => `urn:uuid:${id}`;

type Problem = z.infer<typeof problemSchema>;

export function problemFor(
  error: Error,
  request: FastifyRequest,
): { problem: Problem; headers: HttpProblem['headers'] } {
  const { kind, message: detail, headers } = problemOf(error);
  const [status, title] = KINDS[kind];
  const faults = error instanceof ValidationError ? error.problems : undefined;
  const problem: Problem = {
    type: `urn:elnota:problem:${kind}`,
    title,
    status,
    code: faults?.[0]?.code ?? (kind === 'refused' ? 'invalid' : kind),
    detail,
    problems: faults?.map(({ message }) => message),
    errors: faults?.map(({ code, path, message }) => ({ code, path, detail: message })),
    instance: instanceOf(request),
  };
  return { problem, headers };
}

export function sendProblem(error: Error, reply: FastifyReply): void {
  const { problem, headers } = problemFor(error, reply.request);
  reply.raw.removeHeader('content-disposition'); // A download that failed before its first byte has set it.
  reply.status(problem.status).removeHeader('content-disposition').headers(headers).type(PROBLEM_JSON).send(problem);
}
