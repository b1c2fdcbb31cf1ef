import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { commandLine } from '../../test/support/command-line';
import { scratchFile } from '../../test/support/scratch';
import { type Service, startService } from './service';
import { readSettings } from './settings';

const running: Service[] = [];
const stopAll = () => Promise.all(running.splice(0).map((service) => service.stop()));
afterEach(stopAll);

async function until(holds: () => Promise<boolean>) {
  while (!(await holds())) await sleep(50);
}

/** A house with January's readings, but for the hours given, and a service whose clock the test sets. */
async function scene(env: NodeJS.ProcessEnv, missing: number[] = []) {
  const cli = commandLine();
  const customer = { id: 'K', name: 'Exempel AB', business: true };
  const contract = { id: 'C', meteringPoint: 'P', tariff: 'gotene/16a', customer, from: '2025-01-01' };
  await cli.json('contracts', 'import', scratchFile('contracts.json', [contract]));
  function meter(day: string, activeImport: (number | null)[]) {
    const message = { meteringPoint: 'P', start: `${day}T00:00+01:00`, resolution: 'PT1H', channels: { activeImport } };
    return cli.json('readings', 'import', scratchFile('readings.jsonl', JSON.stringify(message)));
  }
  await meter(
    '2025-01-01',
    Array.from({ length: 744 }, (_, hour) => (missing.includes(hour) ? null : 1)),
  );

  let nowMs = 0;
  const settings = readSettings({ ELNOTA_HTTP_PORT: '0', ELNOTA_ROLES: 'project,settle', ...env });
  const get = (path: string) => fetch(running[0]!.url + path);
  return {
    meter,
    get,
    documents: async () => (await cli.json('invoices', 'list')).map((one: any) => `${one.kind} ${one.issuedOn}`),
    setClock: (time: string) => (nowMs = Date.parse(`${time}+01:00`)),
    start: async () =>
      running.push(await startService({ store: cli.store, clock: () => nowMs }, settings, pino({ level: 'silent' }))),
    hasRun: () =>
      until(async () => (await (await get('/metrics')).text()).includes(`settled_timestamp_seconds ${nowMs / 1000}\n`)),
  };
}

it('settles after the grace, and gives a trickle of late values one credit note, across a restart', async () => {
  const { meter, get, documents, setClock, start, hasRun } = await scene({});
  setClock('2025-02-05T23:00');
  await start();
  await hasRun();
  await until(async () => (await get('/health/ready')).ok);
  expect(await (await get('/health/live')).json()).toEqual({ status: 'live' });
  expect(await documents()).toEqual([]);

  setClock('2025-02-06T00:00');
  await hasRun();
  expect(await documents()).toEqual(['invoice 2025-02-06']);

  setClock('2025-02-06T12:00');
  await meter('2025-01-10', [5]);
  await stopAll();
  await start();
  await sleep(1200);
  await meter('2025-01-11', [5]);
  setClock('2025-02-07T00:00');
  await hasRun();
  expect(await documents()).toEqual(['invoice 2025-02-06', 'credit-note 2025-02-07', 'invoice 2025-02-07']);
});

it.each([
  [undefined, []],
  ['30', []],
  ['10', ['invoice 2025-02-06']],
])('with estimates after %s days, a gap on 13 January gives %j', async (days, expected) => {
  const { documents, setClock, start, hasRun } = await scene({ ELNOTA_ESTIMATE_AFTER_DAYS: days }, [300]);
  setClock('2025-02-06T00:00');
  await start();
  await hasRun();
  expect(await documents()).toEqual(expected);
});

it('refuses a bad setting before it opens anything', async () => {
  expect(await commandLine().run('serve', '--roles', 'ingest')).toMatchObject({
    status: 2,
    stderr: 'Refused: ELNOTA_ROLES: ingest needs ELNOTA_KAFKA_BROKERS\n',
  });
});
