/** The part of the API that every instance loads, whatever its roles. */
import { randomUUID } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { type Clock, MINUTE_MS } from '#calendar';
import { sendProblem } from './problems';

/** What the API needs from the service. It is a class so that it can be injected. */
export abstract class ApiOptions {
  abstract readonly host: string;
  abstract readonly requestsPerMinute: number;
  abstract readonly clock: Clock;
  abstract readonly log: Logger;
}

export const SERVER_OPTIONS = {
  genReqId: (): string => randomUUID(),
  // This limits the time to receive a request. The answer may take longer.
  requestTimeout: 10 * MINUTE_MS,
  // The longest id fits even when it is percent-encoded, so it is the id's schema that refuses a longer one.
  routerOptions: { maxParamLength: 2000 },
  frameworkErrors: (error: Error, _: unknown, reply: FastifyReply): void => sendProblem(error, reply),
};
