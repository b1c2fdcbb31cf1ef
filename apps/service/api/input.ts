/** The parameter decorators that give a handler its fields and its upload. */
import {
  type CallHandler,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  type PipeTransform,
  SetMetadata,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiExtension, ApiHeader, ApiOperation } from '@nestjs/swagger';
import { mapValues } from 'es-toolkit/object';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { z } from 'zod';
import { fieldProblem, parse, present, quoted, text, ValidationError } from '#basics';
import { bodyOf, type Fields, jsonFields } from './body';
import { type JsonSchema, jsonSchemaOf } from './json-schema';

const requestOf = (context: ExecutionContext): FastifyRequest => context.switchToHttp().getRequest();

/** Lets a parameter's decorator also decorate its handler. */
function withHandler(parameter: ParameterDecorator, ...decorators: MethodDecorator[]): ParameterDecorator {
  return (target, key = '', index) => {
    parameter(target, key, index);
    const handler = present(Object.getOwnPropertyDescriptor(target, key), 'the handler');
    for (const decorate of decorators) decorate(target, key, handler);
  };
}

const allFields = createParamDecorator((_, context) => requestOf(context).body);

/**
 * The fields of the path and those of the query or the JSON body, as one object that has passed the schema. With `raw`
 * they are left as they were written, for a command that parses them with the same schema.
 */
export function Input({ shape }: z.ZodObject, { raw = false } = {}): ParameterDecorator {
  const schema = z.strictObject(shape);
  const zodPipe: PipeTransform = {
    transform(fields: unknown) {
      const parsed = parse(schema, fields);
      return raw ? fields : parsed;
    },
  };
  const described = jsonSchemaOf(schema);
  return withHandler(allFields(zodPipe), SetMetadata(Input, described), ApiExtension('x-input', described));
}

const bytes = createParamDecorator((maxMib: number, context) => bodyOf(requestOf(context), maxMib));

/** The body as a file. `types` are only for the OpenAPI document, since a file's content tells its format. */
export function Upload(maxMib: number, types: Record<string, z.ZodType | null>): ParameterDecorator {
  const description = `The file, of at most ${maxMib} MiB. Its content tells its format.`;
  const content = mapValues(types, (schema): object => (schema ? { schema: jsonSchemaOf(schema) } : {}));
  const operation = ApiOperation({ requestBody: { required: true, description, content } });
  return withHandler(bytes(maxMib), SetMetadata(Upload, true), operation);
}

const keySchema = text(255).optional();
const keyOf = (context: ExecutionContext): string | undefined =>
  parse(keySchema, requestOf(context).headers['idempotency-key'], 'Idempotency-Key');

export function IdempotencyKey(): ParameterDecorator {
  const description = 'A request that comes again from the same token with the same key counts once.';
  const header = ApiHeader({ name: 'Idempotency-Key', description, schema: jsonSchemaOf(keySchema) as object });
  return withHandler(createParamDecorator((_, context) => keyOf(context))(), header);
}

/** A path or query holds only text. Where the schema wants another type, text that spells such a value is converted. */
function typed(fields: unknown, schema?: JsonSchema): Fields {
  const entries = Object.entries(fields as Fields).map(([name, value]): [string, unknown] => {
    const { type } = (schema?.properties?.[name] ?? {}) as { type?: string };
    if (type === 'array') return [name, [value].flat()];
    if (type === 'boolean' && (value === 'true' || value === 'false')) return [name, value === 'true'];
    const isNumber = (type === 'integer' || type === 'number') && /^-?\d{1,15}(\.\d+)?$/.test(String(value));
    return [name, isNumber ? Number(value) : value];
  });
  return Object.fromEntries(entries);
}

const NO_FIELDS = z.strictObject({});

/** Gathers the fields for `Input`. A misplaced one is refused, since an ignored `dryRun` would do the real thing. */
@Injectable()
export class InputInterceptor implements NestInterceptor {
  constructor(private readonly reflector: Reflector) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = requestOf(context);
    const schema = this.reflector.get<JsonSchema | undefined>(Input, context.getHandler());
    const isUpload = this.reflector.get<boolean | undefined>(Upload, context.getHandler());
    const body = isUpload ? {} : await jsonFields(request);
    const [path, query] = [typed(request.params, schema), typed(request.query, schema)];
    const inQuery = isUpload ?? (request.method === 'GET' || request.method === 'DELETE');
    const [fields, elsewhere, place] = inQuery ? [query, body, 'query'] : [body, query, 'body'];
    const misplaced = [
      ...Object.keys(elsewhere).map((name) => ({
        code: 'unknown-field' as const,
        path: [name],
        message: `${quoted(name)}: this route takes its fields in the ${place}`,
      })),
      ...Object.keys(path)
        .filter((name) => name in fields)
        .map((name) => fieldProblem('duplicate', [name], 'is given by the path')),
    ];
    if (misplaced.length > 0) throw new ValidationError(misplaced);
    request.body = { ...fields, ...path };
    if (!schema) parse(NO_FIELDS, request.body);
    keyOf(context); // A malformed key is refused on every route.
    return next.handle();
  }
}
