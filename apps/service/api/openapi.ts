import type { INestApplication, Type } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { mapValues, omit } from 'es-toolkit/object';
import { upperFirst } from 'es-toolkit/string';
import { rolesThatMay, type TokenRole } from '#access';
import { VERSION } from '#basics';
import { MAX_JSON_MIB } from './body';
import { COMPONENTS, type JsonSchema, jsonSchemaOf } from './json-schema';
import { PROBLEM_JSON, problemSchema } from './problems';

/** An operation as the decorators leave it. */
interface Operation {
  readonly 'x-input'?: JsonSchema;
  readonly 'x-role': TokenRole | 'any';
  readonly parameters: object[];
  readonly requestBody?: object;
  readonly responses: object;
}

function jsonBody(input: JsonSchema, inPath: readonly string[]): object | undefined {
  const properties = omit(input.properties ?? {}, inPath);
  if (Object.keys(properties).length === 0) return undefined;
  const required = input.required?.filter((name) => name in properties);
  const schema = { ...input, properties, required: required?.length ? required : undefined };
  return { required: true, description: `At most ${MAX_JSON_MIB} MiB.`, content: { 'application/json': { schema } } };
}

/** Adds what follows from the method and the path, which a handler's other decorators cannot see. */
function completed(method: string, path: string, { 'x-input': input = {}, ...operation }: Operation): object {
  const inPath: string[] = path.match(/(?<={)\w+/g) ?? [];
  const inQuery = operation.requestBody !== undefined || method === 'get' || method === 'delete';
  const parameters = Object.entries(input.properties ?? {}).flatMap(([name, schema]) => {
    if (inPath.includes(name)) return { name, in: 'path', required: true, schema };
    return inQuery ? { name, in: 'query', required: input.required?.includes(name) ?? false, schema } : [];
  });
  const words = path.replaceAll('{', 'by-').match(/\w+/g)?.slice(1) ?? [];
  const role = operation['x-role'];
  return {
    ...operation,
    // As in `getContractsByContract`.
    operationId: method + words.map(upperFirst).join(''),
    tags: [path.split('/')[2]],
    description: role === 'any' ? 'For any token.' : `Roles: ${rolesThatMay(role).join(', ')}.`,
    parameters: [...parameters, ...operation.parameters],
    requestBody: inQuery ? operation.requestBody : jsonBody(input, inPath),
    responses: { ...operation.responses, default: { $ref: '#/components/responses/Problem' } },
  };
}

export function openApiDocument(app: INestApplication, module: Type): OpenAPIObject {
  const config = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Elnota')
    .setVersion(VERSION)
    .setDescription('Metering and settlement for Swedish grid companies.')
    .addServer('/')
    .addSecurity('token', { type: 'http', scheme: 'bearer', description: 'From `elnota tokens create`.' })
    .addSecurityRequirements('token')
    .build();
  const { paths, components, ...document } = SwaggerModule.createDocument(app, config, { include: [module] });
  const content = { [PROBLEM_JSON]: { schema: jsonSchemaOf(problemSchema) as object } };
  return {
    ...document,
    paths: mapValues(paths, (item, path) =>
      mapValues(item, (operation, method) => completed(method, path, operation as Operation)),
    ) as object as typeof paths,
    components: {
      ...components,
      schemas: Object.fromEntries([...COMPONENTS].map(([part, name]) => [name, jsonSchemaOf(part, name) as object])),
      responses: { Problem: { description: 'What went wrong, as RFC 9457 words it.', content } },
    },
  };
}
