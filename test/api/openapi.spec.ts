import { execFileSync } from 'node:child_process';
import { ERROR_CODES } from '#basics';
import { commandLine } from '../support/command-line';
import { answerChecker, operationsOf } from './openapi';
import { served } from './served';

let document: any;
let operations: any[];
beforeAll(async () => {
  document = await (await served()).ok('GET /v1/openapi.json');
  operations = operationsOf(document);
});

/** These work on the machine's own files, on Kafka or on the process itself. */
const WITHOUT_ROUTE = ['backup', 'demo', 'log import', 'rebuild', 'recover', 'serve', 'simulate'];

async function commandsUnder(...words: string[]): Promise<string[]> {
  const [, listed] = (await commandLine().run(...words, '--help')).stdout.split(/^Commands:$/m);
  if (listed === undefined) return [words.join(' ')];
  const names = listed.split('\n\n')[0]!.match(/(?<=^ {2})[a-z-]+/gm)!;
  const found = [];
  for (const name of names) if (name !== 'help') found.push(...(await commandsUnder(...words, name)));
  return found;
}

it('has a route for every command, with few exceptions', async () => {
  const commands = await commandsUnder();
  const routed = operations.flatMap((operation) => operation['x-command']?.replace(/ --.*/, '') ?? []);
  expect(commands.filter((command) => !routed.includes(command) && !WITHOUT_ROUTE.includes(command))).toEqual([]);
  expect(routed.filter((command) => !commands.includes(command))).toEqual([]);
});

it('describes every route, from the schemas that check it', () => {
  const { paths } = document;
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  const waive = paths['/v1/contracts/{contract}/periods/{period}/waive'].post;
  expect(waive.operationId).toBe('postContractsByContractPeriodsByPeriodWaive');
  expect(waive.parameters).toMatchObject([
    { name: 'contract', in: 'path', required: true },
    { name: 'period', in: 'path', required: true },
  ]);
  expect(waive.requestBody.content['application/json'].schema).toMatchObject({
    required: ['code', 'reason'],
    additionalProperties: false,
  });
  const list = paths['/v1/documents'].get;
  expect(list.parameters.filter(({ required }: any) => required)).toEqual([]);
  expect(list.responses[200].content['application/json'].schema.properties.items.items).toEqual({
    $ref: '#/components/schemas/Document',
  });
});

it('is a valid OpenAPI document, whose references all lead somewhere', () => {
  // The validator is an ES module, which jest does not load.
  const script = `
    import { json } from 'node:stream/consumers';
    import { Validator } from '@seriousme/openapi-schema-validator';
    console.log(JSON.stringify(await new Validator().validate(await json(process.stdin))));`;
  const validate = (given: object) =>
    JSON.parse(
      execFileSync(process.execPath, ['--input-type=module', '-e', script], {
        input: JSON.stringify(given),
        encoding: 'utf8',
      }),
    );
  expect(validate(document)).toEqual({ valid: true });
  expect(validate({ ...document, components: { ...document.components, schemas: {} } }).valid).toBe(false);
});

it('has a schema for the answer of every JSON route', () => {
  const saysNothing = (schema: any): boolean => {
    const items = schema.items ?? schema.properties?.items;
    return items ? saysNothing(items) : Object.keys(schema).every((key) => ['description', 'readOnly'].includes(key));
  };
  const lacking = operations.filter(({ responses }) => {
    const json = responses[200].content['application/json'];
    return json && saysNothing(json.schema ?? {});
  });
  // A job's answer has the schema of the route that started it.
  expect(lacking.map(({ line }) => line)).toEqual(['GET /v1/jobs/{job}/answer']);
});

it('lists the error codes with their meanings', () => {
  const listed = document.components.schemas.ErrorCode.anyOf.map((code: any) => [code.const, code.description ?? '']);
  expect(Object.fromEntries(listed)).toMatchObject({ ...ERROR_CODES, forbidden: 'This is not allowed.' });
});

it("lets the tests' client notice an answer that departs from its schema", () => {
  const check =
    (line: string, body: object, status = 200, type = 'application/json') =>
    () =>
      answerChecker(document)(line, status, type, body);
  const me = { name: 'anna', role: 'read', company: null, expires: null, open: false };
  expect(check('GET /v1/me', me)).not.toThrow();
  expect(check('GET /v1/me', { ...me, role: 'owner' })).toThrow(/role/);
  expect(check('GET /v1/me', { ...me, hash: 'x' })).toThrow(/hash/);
  expect(check('GET /v1/documents?limit=1', { items: [{}], next: null, cursor: '' })).toThrow(/items\[0\]/);
  expect(check('GET /v1/me', { status: 401 }, 401, 'application/problem+json')).toThrow(/code/);
});
