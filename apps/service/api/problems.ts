/** Errors as RFC 9457 problem details. */
import { type ArgumentsHost, Catch, type ExceptionFilter, NotFoundException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { NotFound, ValidationError } from '#basics';
import { Conflict, StoreUnavailable } from '#event-store';
import { KeyReused } from '#formats';
import { CannotSettle } from '#messaging';
import { PREFIX } from './route';

export const PROBLEM_JSON = 'application/problem+json';

export const PROBLEMS = {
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

export const problemSchema = z.object({
  type: z.enum(Object.keys(PROBLEMS).map((kind) => `urn:elnota:problem:${kind}`)),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  problems: z.array(z.string()).optional().describe('Each fault in the input, with its place.'),
  instance: z.string().describe("Names the request in the service's log."),
});

const RETRY_SOON = { 'retry-after': '5' };

export class Problem extends Error {
  constructor(
    readonly kind: keyof typeof PROBLEMS,
    detail: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(detail);
  }
}

/** Only messages that were written for the user get out: others may hold a host's name or a customer's. */
function problemOf(error: Error & { statusCode?: number }): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof NotFound) return new Problem('not-found', error.message);
  if (error instanceof KeyReused) return new Problem('key-reused', error.message);
  if (error instanceof ValidationError) return new Problem('refused', error.message);
  if (error instanceof Conflict) return new Problem('conflict', 'send the request again', RETRY_SOON);
  if (error instanceof StoreUnavailable) return new Problem('store-unavailable', 'try again later', RETRY_SOON);
  if (error instanceof CannotSettle) return new Problem('cannot-settle', error.message);
  // Fastify's own, such as for a path that is not percent-encoded.
  if (error.statusCode === 415) return new Problem('unsupported-type', 'the header Content-Type cannot be read');
  if (error.statusCode && error.statusCode < 500) return new Problem('refused', error.message.slice(0, 200));
  return new Problem('failed', "the service's log has the cause, under this instance");
}

export function sendProblem(error: Error, reply: FastifyReply): FastifyReply {
  const { kind, message: detail, headers } = problemOf(error);
  const [status, title] = PROBLEMS[kind];
  const problem: z.infer<typeof problemSchema> = {
    type: `urn:elnota:problem:${kind}`,
    title,
    status,
    detail,
    problems: error instanceof ValidationError ? error.problems.map(({ message }) => message) : undefined,
    instance: `urn:uuid:${reply.request.id}`,
  };
  reply.raw.removeHeader('content-disposition'); // A download that failed before its first byte has set it.
  return reply.status(status).removeHeader('content-disposition').headers(headers).type(PROBLEM_JSON).send(problem);
}

export function noSuchRoute(): Problem {
  return new Problem('not-found', `there is no such route: ${PREFIX}/openapi.json lists them`);
}

/** For a path outside the API, which most likely lacks its prefix. */
@Catch(NotFoundException)
export class NoSuchRouteFilter implements ExceptionFilter {
  catch(_: NotFoundException, host: ArgumentsHost): void {
    sendProblem(noSuchRoute(), host.switchToHttp().getResponse());
  }
}
