import { randomUUID } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { MINUTE_MS } from '#calendar';
import { sendProblem } from './problems';

export const SERVER_OPTIONS = {
  genReqId: (): string => randomUUID(),
  /** To receive a request, not to answer it. */
  requestTimeout: 10 * MINUTE_MS,
  // Room for the longest id, percent-encoded. Its schema then says what is too long.
  routerOptions: { maxParamLength: 2000 },
  frameworkErrors: (error: Error, _: unknown, reply: FastifyReply): void => void sendProblem(error, reply),
};
