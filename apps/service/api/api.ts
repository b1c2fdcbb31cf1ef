import { Readable } from 'node:stream';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Command, CommandBus, Query, QueryBus } from '@nestjs/cqrs';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { parse } from '#basics';
import { MINUTE_MS } from '#calendar';
import { Store } from '#event-store';
import { LOGGER, SETTINGS } from '../context';
import type { Settings } from '../settings';
import { deskPage } from './desk.page';
import { authorize, Gate } from './gate';
import { openApi } from './openapi';
import { noSuchRoute, Problem, sendProblem } from './problems';
import { bodyOf, idempotencyKey, inputOf } from './request';
import { type Call, Download, type Identity, PREFIX, type Route } from './route';
import { ROUTES } from './routes';
import { Throttle } from './throttle';

/** As nginx logs it. */
const CLIENT_LEFT = 499;
/** A client that has stopped reading a download would otherwise keep it under way for ever. */
const MAX_STALL_MS = 10 * MINUTE_MS;
const METHODS = ['GET', 'POST', 'PUT', 'DELETE'];

/** Answers hold personal details and users' text: nothing keeps them, and no browser runs them. */
const HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
};

/** Serves the routes. They get a Fastify scope of their own, so the probes pass none of these checks. */
@Injectable()
export class Api implements OnModuleInit {
  private readonly throttle: Throttle;
  private readonly notes = new WeakMap<FastifyRequest, { actor: string }>();

  constructor(
    private readonly http: HttpAdapterHost,
    private readonly gate: Gate,
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    store: Store,
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
  ) {
    this.throttle = new Throttle(settings.requestsPerMinute, store.clock);
  }

  onModuleInit(): void {
    const server = this.http.httpAdapter.getInstance<FastifyInstance>();
    server.register((scope) => this.addRoutes(this.guarded(scope, 'api')), { prefix: PREFIX });
    server.register((scope) => deskPage(this.guarded(scope, 'page')));
  }

  private guarded(scope: FastifyInstance, serves: 'api' | 'page'): FastifyInstance {
    scope.addHook('onRequest', (request, reply) => {
      reply.raw.once('close', () => this.record(request, reply));
      if (serves === 'api') reply.headers(HEADERS);
      return this.gate.refuseForeign(request.headers, serves === 'page');
    });
    return scope.setErrorHandler((error: Error, _, reply) => {
      sendProblem(error, reply);
      if (reply.statusCode >= 500) this.logFailure(error, reply);
    });
  }

  private addRoutes(scope: FastifyInstance): void {
    // Each route reads its own body, within its own limit.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    scope.setNotFoundHandler(({ url }) => {
      // Its type does not say so, but it gives null for no route.
      const allow = METHODS.filter((method) => (scope.findRoute({ method, url }) as unknown) !== null).join(', ');
      if (allow !== '') throw new Problem('wrong-method', `it takes ${allow}`, { allow });
      throw noSuchRoute();
    });

    let description: string | undefined;
    scope.get('/openapi.json', (_, reply) =>
      reply.type('application/json').send((description ??= JSON.stringify(openApi(ROUTES)))),
    );
    for (const route of ROUTES) {
      scope.route({
        method: route.method,
        url: route.path,
        exposeHeadRoute: false,
        handler: (request, reply) => this.handle(route, request, reply),
      });
    }
  }

  private async handle(route: Route, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const identity = await this.gate.identify(request.headers).catch((error: unknown) => {
      this.throttle.count(`address ${request.ip}`);
      throw error;
    });
    this.notes.set(request, { actor: identity.name });
    // A reply resolves once it is sent, so a download counts as under way to its end.
    await this.throttle.run(`token ${identity.name}`, async () =>
      this.send(await this.answer(route, request, identity), reply),
    );
    return reply;
  }

  private async answer(route: Route, request: FastifyRequest, identity: Identity): Promise<unknown> {
    authorize(identity, route);
    const { given, input } = await inputOf(route, request);
    const answer = await route.run(input, {
      identity,
      caller: { actor: identity.name },
      given,
      body: bodyOf(request, route.upload?.maxMib ?? 0),
      idempotencyKey: parse(idempotencyKey, request.headers['idempotency-key'], 'Idempotency-Key'),
      execute: this.execute,
    });
    return answer instanceof Command || answer instanceof Query ? this.execute(answer) : answer;
  }

  private send(answer: unknown, reply: FastifyReply): FastifyReply {
    if (!(answer instanceof Download)) return reply.type('application/json').send(JSON.stringify(answer));
    const { type, name, content, lacks } = answer;
    reply.type(type).header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`);
    if (lacks.length > 0) reply.header('elnota-lacks', lacks.join('; ').replace(/[^ -~]/gu, encodeURIComponent));
    if (typeof content === 'string' || Buffer.isBuffer(content)) return reply.send(content);
    // A failure before the first byte becomes a problem. A later one can only cut the connection.
    const stream = Readable.from(content, { objectMode: false }).on('error', (error) => {
      if (reply.raw.headersSent) this.logFailure(error, reply);
    });
    reply.raw.setTimeout(MAX_STALL_MS);
    return reply.send(stream);
  }

  private logFailure(error: Error, { request }: FastifyReply): void {
    this.log.error({ instance: `urn:uuid:${request.id}` }, error.stack);
  }

  private readonly execute: Call['execute'] = (useCase) =>
    useCase instanceof Command ? this.commands.execute(useCase) : this.queries.execute(useCase);

  /** The route's pattern, not the URL, which may hold a customer's id or name. Reads that went well are only noise. */
  private record(request: FastifyRequest, { statusCode, raw, elapsedTime }: FastifyReply): void {
    const status = raw.writableFinished ? statusCode : CLIENT_LEFT;
    const { method, routeOptions, id } = request;
    const facts = { instance: `urn:uuid:${id}`, method, route: routeOptions.url, status, ms: Math.round(elapsedTime) };
    this.log[method === 'GET' && status < 400 ? 'debug' : 'info']({ ...facts, ...this.notes.get(request) }, 'request');
  }
}
