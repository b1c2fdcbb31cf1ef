/** What a controller is written with. */
import { applyDecorators, createParamDecorator, HttpCode, Inject, UseGuards, UseInterceptors } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiExtension, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import type { Caller, Lazy } from '#basics';
import { type Download, DownloadInterceptor } from './download';
import { RoleGuard, TokenGuard } from './guards/access';
import { type ApiRequest, identityOf } from './guards/authenticator';
import { CompanyInterceptor } from './guards/company';
import { AtOnceInterceptor, RateGuard } from './guards/limits';
import { InputInterceptor } from './input';
import { jsonSchemaOf } from './json-schema';
import { HttpProblem } from './problems';

export { type Bytes, wholeFile } from './body';
export { Download } from './download';
export { Role } from './guards/access';
export { KeptBy } from './guards/company';
export { IdempotencyKey, Input, Upload } from './input';
export { LongAnswer, LongRun } from './long-requests';

@UseGuards(TokenGuard, RateGuard, RoleGuard)
@UseInterceptors(AtOnceInterceptor, InputInterceptor, CompanyInterceptor)
export abstract class ApiController {
  @Inject() protected readonly commands!: CommandBus;
  @Inject() protected readonly queries!: QueryBus;
}

/** The caller that a command records as the cause of its events. */
export const Actor = createParamDecorator((_, context): Caller => {
  const { name, company } = identityOf(context);
  return {
    actor: name,
    company: company ?? undefined,
    progress: context.switchToHttp().getRequest<ApiRequest>().progress,
  };
});

/** A signal that aborts when the client has left. */
export const Left = createParamDecorator((_, context): AbortSignal => {
  const left = new AbortController();
  const reason = new HttpProblem('refused', 'the client has left');
  context
    .switchToHttp()
    .getResponse<FastifyReply>()
    .raw.once('close', () => left.abort(reason));
  return left.signal;
});

export const Summary = (summary: string): MethodDecorator => ApiOperation({ summary });

/** A decorator that compiles only on a handler that gives a `Result`. */
type Giving<Result> = <Handler extends (...args: never[]) => Result | Promise<Result>>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Handler>,
) => void;

/** `command` is the command line's word for the same thing. */
export function Returns<Result>(schema: z.ZodType<Result>, command?: string): Giving<Result | Lazy<Result>> {
  const description = command ? `Done. The fields are those of \`elnota ${command} --json\`.` : 'Done.';
  const response = ApiOkResponse({ description, schema: jsonSchemaOf(schema) as object });
  return applyDecorators(HttpCode(200), response, ApiExtension('x-command', command));
}

export function Downloads(types: string | readonly string[], command?: string): Giving<Download> {
  const content = Object.fromEntries([types].flat().map((type) => [type, {}]));
  const response = ApiOkResponse({ description: 'Done.', content });
  return applyDecorators(UseInterceptors(DownloadInterceptor), response, ApiExtension('x-command', command));
}
