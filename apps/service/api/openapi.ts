/** The OpenAPI document, from the schemas that check the requests. */
import { z } from 'zod';
import { rolesThatMay } from '#access';
import { VERSION } from '#basics';
import { documentSchema } from '#invoicing';
import { holdSchema } from './answers';
import { jsonSchemaOf } from './json-schema';
import { PROBLEM_JSON, problemSchema } from './problems';
import { idempotencyKey, MAX_JSON_MIB } from './request';
import { PREFIX, type Route } from './route';

/** Stated once and referred to, so that a generated client has one type for each. */
const COMPONENTS = new Map<z.core.$ZodType, string>([
  [documentSchema, 'Document'],
  [holdSchema, 'Hold'],
  [problemSchema, 'Problem'],
]);

function parameters({ input, inPath, restIn, upload }: Route): object[] {
  const { properties = {}, required = [] } = jsonSchemaOf(input);
  const key = {
    name: 'Idempotency-Key',
    in: 'header',
    description: 'A request that comes again from the same token with the same key counts once.',
    schema: jsonSchemaOf(idempotencyKey),
  };
  return Object.entries(properties)
    .filter(([name]) => inPath.includes(name) || restIn === 'query')
    .map(([name, schema]): object => {
      const isInPath = inPath.includes(name);
      return { name, in: isInPath ? 'path' : 'query', required: isInPath || required.includes(name), schema };
    })
    .concat(upload?.takesIdempotencyKey ? [key] : []);
}

function requestBody({ input, inPath, restIn, upload }: Route): object | undefined {
  if (upload) {
    const content = Object.entries(upload.types).map(([type, schema]): [string, object] => [
      type,
      schema ? { schema: jsonSchemaOf(schema) } : {},
    ]);
    const description = `The file, of at most ${upload.maxMib} MiB. Its content tells its format.`;
    return { required: true, description, content: Object.fromEntries(content) };
  }
  const fields = Object.entries(input.shape).filter(([name]) => !inPath.includes(name));
  if (restIn === 'query' || fields.length === 0) return undefined;
  const schema = jsonSchemaOf(z.strictObject(Object.fromEntries(fields)));
  return { required: true, description: `At most ${MAX_JSON_MIB} MiB.`, content: { 'application/json': { schema } } };
}

function success({ output, files, command }: Route): object {
  const json = { 'application/json': { schema: output ? jsonSchemaOf(output, COMPONENTS) : {} } };
  return {
    description: command && !files ? `Done. The fields are those of \`elnota ${command} --json\`.` : 'Done.',
    content: files ? Object.fromEntries(files.map((type) => [type, {}])) : json,
  };
}

/** As in `getContractsByContract`. */
function operationId({ method, path }: Route): string {
  const words = path.replaceAll(':', 'by-').replace(/\W+(\w)/g, (_, letter: string) => letter.toUpperCase());
  return method.toLowerCase() + words;
}

function operation(route: Route): object {
  return {
    operationId: operationId(route),
    tags: [route.path.split('/')[1]],
    summary: route.does,
    description: route.role === 'any' ? 'For any token.' : `Roles: ${rolesThatMay(route.role).join(', ')}.`,
    parameters: parameters(route),
    requestBody: requestBody(route),
    responses: { 200: success(route), default: { $ref: '#/components/responses/Problem' } },
  };
}

export function openApi(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    (paths[PREFIX + route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method.toLowerCase()] = operation(route);
  }
  const problem = { [PROBLEM_JSON]: { schema: jsonSchemaOf(problemSchema, COMPONENTS) } };
  return {
    openapi: '3.1.0',
    info: { title: 'Elnota', version: VERSION, description: 'Metering and settlement for Swedish grid companies.' },
    servers: [{ url: '/' }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer', description: 'From `elnota tokens create`.' } },
      schemas: Object.fromEntries([...COMPONENTS].map(([schema, name]) => [name, jsonSchemaOf(schema)])),
      responses: { Problem: { description: 'What went wrong, as RFC 9457 words it.', content: problem } },
    },
  };
}
