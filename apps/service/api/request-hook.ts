import { NotFoundException } from '@nestjs/common';
import type { FastifyReply, onRequestAsyncHookHandler } from 'fastify';
import type { Logger } from 'pino';
import { PAGE_FILES } from './controllers/page.controller';
import type { ApiRequest, Authenticator } from './guards/authenticator';
import { instanceOf } from './problems';

export const OPENAPI_PATH = '/v1/openapi.json';

/** The status that nginx logs for a connection that was lost. */
const CLIENT_LEFT = 499;

/** Answers hold personal details and users' text, so no cache may keep them and no browser may run them. */
const HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
};

/** The route's pattern is logged in place of the URL, which may hold a customer's id or name. */
function logRequest(log: Logger, request: ApiRequest, { statusCode, raw, elapsedTime }: FastifyReply): void {
  const status = raw.writableFinished ? statusCode : CLIENT_LEFT;
  const { method, routeOptions, identity } = request;
  const facts = { method, route: routeOptions.url, status, ms: Math.round(elapsedTime), actor: identity?.name };
  log[method === 'GET' && status < 400 ? 'debug' : 'info']({ instance: instanceOf(request), ...facts }, 'request');
}

/** Runs before the guards, for all but the probes. Unlike a guard, it also sees requests that match no route. */
export function requestHook(authenticator: Authenticator, log: Logger): onRequestAsyncHookHandler {
  return async (request, reply) => {
    // A URL can be spelled in many ways, so the pattern decides wherever there is one.
    const path = request.routeOptions.url ?? request.url;
    const isApi = /^\/v1(\/|\?|$)/.test(path);
    if (!isApi && (request.is404 || !PAGE_FILES.has(path))) return;
    reply.raw.once('close', () => logRequest(log, request, reply));
    if (isApi) reply.headers(HEADERS);
    await authenticator.refuseForeign(request.headers, !isApi);
    // Fastify would answer HEAD by doing all the work of GET, which can be to export the whole log.
    if (isApi && request.method === 'HEAD' && path !== OPENAPI_PATH) throw new NotFoundException();
  };
}
