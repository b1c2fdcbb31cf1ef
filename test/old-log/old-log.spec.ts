/** Stored events are read forever. `log.jsonl` has one of each shape that was ever written, and is only added to. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { EventType } from '#event-store';
import { commandLine } from '../support/command-line';
import { scratchFile } from '../support/scratch';

const LOG = join(__dirname, 'log.jsonl');
/** The seal of the first edition, which every later one must still begin with. */
const FIRST_SEAL = '82-84357c3e6f327f4e6662b53d75e79eb0a3122bfc8e3965bab26e19f62d39fd51';

const events = readFileSync(LOG, 'utf8')
  .trimEnd()
  .split('\n')
  .slice(1, -1)
  .map((line) => JSON.parse(line));

const types = readdirSync(join(PACKAGE_ROOT, 'libs'), { recursive: true, encoding: 'utf8' })
  .filter((file) => /(?<!\.spec)\.ts$/.test(file))
  .map((file) => join(PACKAGE_ROOT, 'libs', file))
  .filter((path) => readFileSync(path, 'utf8').includes('new EventType'))
  .flatMap((path) => Object.values(jest.requireActual<object>(path)))
  .filter((value): value is EventType<unknown> => value instanceof EventType);

test('has every type of event in its present version: add a new one with test/old-log/extend', () => {
  const kept = events.map(({ type, version }) => `${type} ${version}`);
  const written = types.map((type) => `${type.name} ${type.draft({}).version}`);
  expect(written.filter((shape) => !kept.includes(shape))).toEqual([]);
});

test('has no event that cannot be read', () => {
  for (const event of events) expect(types.find((type) => type.is(event))?.read(event)).toBeInstanceOf(Object);
});

test('is imported, verified, replayed and billed from', async () => {
  const { json } = commandLine();
  await json('log', 'import', LOG);
  expect(await json('verify', '--seal', FIRST_SEAL)).toMatchObject({ ok: true, earlierSealHolds: true });
  for (const customer of ['K-1', 'K-2', 'K-3']) {
    expect(await json('replay', '--customer', customer)).toMatchObject({ agrees: true });
  }

  // The log leaves C-1's one day of February unbilled. An hour of its January, which is billed, changes now.
  const hour = { meteringPoint: 'P-1', start: '2025-01-31T10:00:00+01:00', resolution: 'PT1H' };
  await json('readings', 'import', scratchFile('new.jsonl', { ...hour, channels: { activeImport: [150] } }));
  const before = await json('invoices', 'list', '--contract', 'C-1');
  await json('settle', '--through', '2025-02', '--contract', 'C-1');
  const [credit, january, february] = (await json('invoices', 'list', '--contract', 'C-1')).slice(before.length);
  expect(credit).toMatchObject({
    credits: before.at(-1).number,
    reason: expect.stringContaining('from 120 to 150 kW'),
  });
  expect(january.lines).toContainEqual(expect.objectContaining({ code: 'overrun', amount: '5200.00' }));
  // A Saturday of 24 × 50 kWh: 60.31 fixed, 48.52 subscription, 49.92 transfer and 526.80 tax.
  expect(february).toMatchObject({ period: '2025-02', net: '685.55' });
  expect(await json('verify')).toMatchObject({ ok: true });
});
