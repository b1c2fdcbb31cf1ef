/** What is stored in one step must fit in KurrentDB, whose stand-in counts bytes as the server does. */
import { openStore, startElnota } from '#elnota';
import { MeteringModule, readMessage, RecordReadings } from '#metering';
import { AcknowledgeNotices, ListNotices, NoticesModule, RaiseNotices } from '#notices';
import { allPages } from '#basics';
import { readPayload } from '#formats/rules';
import { scratchPath } from '../support/scratch';
import { upTo } from './fixtures';
import { KurrentStandIn } from './kurrent-stand-in';

const caller = { actor: 'å'.repeat(100) };
const standIn = new KurrentStandIn();
let elnota: Awaited<ReturnType<typeof startElnota>>;
beforeAll(async () => {
  const store = await openStore({
    store: (await standIn.start()).url,
    readModels: scratchPath('models.db'),
    clock: Date.now,
  });
  elnota = await startElnota(store, [MeteringModule, NoticesModule]);
});
afterAll(() => elnota.close().then(() => standIn.stop()));

/** January's five-minute values, in each of the four channels. */
const month = (value: (at: number) => number | null) =>
  Object.fromEntries(
    ['activeImport', 'activeExport', 'reactiveImport', 'reactiveExport'].map((name) => [name, upTo(8928).map(value)]),
  );
const record = (fields: object) =>
  Buffer.from(JSON.stringify({ meterId: 'M', start: '2025-01-01T00:00:00+01:00', resolution: 'PT5M', ...fields }));

it('stores a record of registers with a hole after every second one', async () => {
  const [reading] = await readPayload(
    record({ registers: month((at) => (at % 3 === 2 ? null : 9_000_000 + at)) }),
    Date.now(),
  );
  expect(
    await elnota.commands.execute(
      new RecordReadings([{ id: 'a', receivedAtMs: Date.now(), reading: reading! }], caller),
    ),
  ).toBe(1);
});

it('rejects a record whose month would not fit in any append', () => {
  const digits = {
    channels: month((at) => 100_000.123457 + at),
    registers: month((at) => 90_000_000_000.00012 + at + 0.0011),
  };
  expect(() => readMessage(JSON.parse(record(digits).toString()), Date.now())).toThrow(
    'registers: take more than 1 000 000 bytes for 2025-01',
  );
});

it('acknowledges 5 500 notices at once', async () => {
  const findings = upTo(5500).map((at) => ({ kind: 'test', period: '2025-01', subject: `${at}`, text: 'Look.' }));
  await elnota.commands.execute(new RaiseNotices(findings, caller));
  const ids = [];
  for await (const page of allPages((after) => elnota.queries.execute(new ListNotices({ after }))))
    ids.push(...page.map(({ id }) => id));
  expect(await elnota.commands.execute(new AcknowledgeNotices(ids, caller))).toEqual({ acknowledged: 5500 });
  expect((await elnota.queries.execute(new ListNotices({ open: true }))).items).toEqual([]);
});
