import { request as httpRequest } from 'node:http';
import { pino } from 'pino';
import { startService } from '../../apps/service/service';
import { readSettings } from '../../apps/service/settings';
import { commandLine } from '../support/command-line';
import { answerChecker } from './openapi';

const running: { stop(): Promise<void> }[] = [];
afterAll(() => Promise.all(running.map((service) => service.stop())));

interface Options {
  token?: string;
  headers?: Record<string, string>;
}

/** Every instance serves the same document, so the first one's is used for all. */
let checkAnswer: ReturnType<typeof answerChecker> | undefined;

/** The API on a loopback port, with a client for it and the command line on the same store. */
export async function served({ env = {}, cli = commandLine(), clock = Date.now } = {}) {
  const logged: any[] = [];
  const log = pino({ level: 'debug' }, { write: (line) => void logged.push(JSON.parse(line)) });
  const settings = readSettings({ ELNOTA_HTTP_PORT: '0', ELNOTA_ROLES: 'api', ...env });
  const service = await startService({ store: cli.store, clock }, settings, log);
  running.push(service);
  const { port } = new URL(service.url);

  /** Not fetch, which will not set Host. Anything but text or bytes is sent as JSON. */
  function send(line: string, body?: unknown, { token, headers }: Options = {}) {
    const [method, path] = line.split(' ');
    const isJson = body !== undefined && typeof body !== 'string' && !Buffer.isBuffer(body);
    const all = {
      ...(isJson && { 'content-type': 'application/json' }),
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    };
    return new Promise<{ status: number; headers: any; bytes: Buffer; body: any }>((resolve, reject) => {
      httpRequest({ host: '127.0.0.1', port, method, path, headers: all, agent: false }, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        const isJson = method !== 'HEAD' && /[/+]json\b/.test(response.headers['content-type'] ?? '');
        const body = isJson ? JSON.parse(bytes.toString()) : bytes.toString();
        resolve({ status: response.statusCode!, headers: response.headers, bytes, body });
      })
        .on('error', reject)
        .end(isJson ? JSON.stringify(body) : body);
    });
  }

  if (settings.roles.includes('api')) checkAnswer ??= answerChecker((await send('GET /v1/openapi.json')).body);

  /** Sends a request, and holds its answer to the route's schema in the served OpenAPI document. */
  async function call(...request: Parameters<typeof send>) {
    const answer = await send(...request);
    const hasSchema = settings.roles.includes('api') && !request[0].startsWith('HEAD');
    if (hasSchema) checkAnswer!(request[0], answer.status, answer.headers['content-type'] ?? '', answer.body);
    return answer;
  }

  /** The body of an answer that must be 200. */
  async function ok(...request: Parameters<typeof call>) {
    const { status, body } = await call(...request);
    if (status !== 200) throw new Error(`${request[0]} answers ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  const token = async (name: string, role: string): Promise<string> =>
    (await cli.json('tokens', 'create', name, '--role', role)).secret;

  return { cli, call, ok, token, logged, port: Number(port) };
}

export const contract = (id: string, point = id, customer = 'K-1') => ({
  id,
  meteringPoint: point,
  tariff: 'skara/n3',
  customer: { id: customer, name: 'Exempel Stål AB', business: true },
  from: '2025-01-01',
  subscribedKw: 500,
});

/** January 2025 at an even power. */
export const january = (point: string, kw = 100, more = {}) => ({
  meteringPoint: point,
  start: '2025-01-01T00:00:00+01:00',
  resolution: 'PT1H',
  channels: { activeImport: Array(744).fill(kw), reactiveImport: Array(744).fill(0) },
  ...more,
});
