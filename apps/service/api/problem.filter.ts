import { type ArgumentsHost, Catch, type ExceptionFilter, NotFoundException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { fieldProblem, ValidationError } from '#basics';
import { HttpProblem, instanceOf, sendProblem } from './problems';
import { ApiOptions } from './server-options';

/** Tells apart the reasons for which Nest finds no route. */
function unrouted({ server, method, url }: FastifyRequest): Error {
  // The type of `findRoute` does not say so, but it gives null if there is no route.
  const find = (method: string): { params: object } | null => server.findRoute({ method, url });
  const allowed = url.startsWith('/v1/') ? ['GET', 'POST', 'PUT', 'DELETE'].filter(find) : [];
  const allow = allowed.join(', ');
  if (allow === '') return new HttpProblem('not-found', 'there is no such route: /v1/openapi.json lists them');
  if (!allowed.includes(method)) return new HttpProblem('wrong-method', `it takes ${allow}`, { allow });
  const empty = Object.entries(find(method)?.params ?? {}).filter(([, value]) => value === '');
  return new ValidationError(empty.map(([name]) => fieldProblem('invalid', [name], 'is empty')));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly options: ApiOptions) {}

  catch(error: Error, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    sendProblem(error instanceof NotFoundException ? unrouted(reply.request) : error, reply);
    if (reply.statusCode >= 500) this.options.log.error({ instance: instanceOf(reply.request) }, error.stack);
  }
}
