import { z } from 'zod';

/** Every operation of an OpenAPI document, with its `line`, as in `GET /v1/contracts/{contract}`. */
export function operationsOf({ paths }: any): any[] {
  return Object.entries<any>(paths).flatMap(([path, item]) =>
    Object.entries<any>(item).map(([method, rest]) => ({ line: `${method.toUpperCase()} ${path}`, ...rest })),
  );
}

/** The document lets later versions add fields, but this version must describe all that it sends. */
function closed(_: string, value: any) {
  if (typeof value?.$ref === 'string') return { $ref: value.$ref.replace('components/schemas', '$defs') };
  return value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
}

/** Gives a function that throws unless an answer is what the document says of its route. */
export function answerChecker(document: any) {
  const operations = operationsOf(document);
  const schemas = new Map<object, z.ZodType>();
  return (line: string, status: number, type: string, body: unknown) => {
    const isOf = (operation: any) => new RegExp(`^${operation.line.replace(/{\w+}/g, '[^/?]*')}(\\?|$)`).test(line);
    const operation = operations.find(isOf);
    if (!operation && (status === 200 || !line.includes(' /v1/'))) return;
    const { content } = status < 300 ? operation.responses[status] : document.components.responses.Problem;
    const described = content[type.split(';')[0]!];
    if (!described) throw new Error(`${line} answers ${status} as ${type}, which the OpenAPI document does not say`);
    if (!described.schema) return;
    if (!schemas.has(described)) {
      const whole = { allOf: [described.schema], $defs: document.components.schemas };
      schemas.set(described, z.fromJSONSchema(JSON.parse(JSON.stringify(whole), closed)));
    }
    const { error } = schemas.get(described)!.safeParse(body);
    if (error) throw new Error(`${line} answers against its schema:\n${z.prettifyError(error)}`);
  };
}
