/** The service in this process, so that its clock, its code and the broker's answers can be given faults. */
import { DAY_MS } from '#calendar';
import { served } from '../api/served';
import { eventually, kafkaScene } from './kafka-support';

const mockBug = { strikes: false };
jest.mock('../../libs/formats/rules/payload', () => ({
  readPayload(...args: unknown[]) {
    if (mockBug.strikes) throw new TypeError('x is not a function');
    return jest.requireActual('../../libs/formats/rules/payload').readPayload(...args);
  },
}));
afterEach(() => jest.restoreAllMocks());

const hour = (index: number, more = {}) => ({
  meteringPoint: 'P',
  start: `2025-01-01T0${index}:00+01:00`,
  resolution: 'PT1H',
  channels: { activeImport: [1] },
  ...more,
});

async function scene(clock = Date.now) {
  const kafka = kafkaScene();
  const { cli, call, logged } = await served({ env: { ...kafka.env, ELNOTA_ROLES: 'ingest' }, clock });
  const energy = async () => Number((await cli.json('readings', 'summary', '--point', 'P')).activeImport.energy);
  const problems = async () => (await call('GET /health/ready')).body.problems;
  return {
    kafka,
    logged,
    expectProblems: (expected: object) => eventually(async () => expect(await problems()).toEqual(expected)),
    expectEnergy: (kwh: number) => eventually(async () => expect(await energy()).toBe(kwh)),
  };
}

it('waits with a record that a fault of its own keeps it from reading, and rejects nothing', async () => {
  const { kafka, expectProblems, expectEnergy } = await scene();
  mockBug.strikes = true;
  try {
    await kafka.send([hour(0)]);
    await expectProblems({ ingest: expect.stringMatching(/fault in Elnota .* offset 0 of .*x is not a function/) });
  } finally {
    mockBug.strikes = false;
  }
  await expectEnergy(1);
  await expectProblems({});
  expect(await kafka.read('rejected')).toEqual([]);
});

it('rejects no good record while its clock is behind the log', async () => {
  let behindMs = 0;
  const { kafka, logged, expectEnergy } = await scene(() => Date.now() - behindMs);
  behindMs = 9 * DAY_MS;
  // The later batches follow events that the wrong clock has stamped.
  for (const [index, more] of [{}, { registeredAt: new Date() }, {}].entries()) {
    await kafka.send([hour(index, more)]);
    await expectEnergy(index + 1);
  }
  await kafka.send([hour(3, { registeredAt: new Date(Date.now() + 2 * DAY_MS) }), hour(4)]);
  await expectEnergy(4);
  expect((await kafka.read('rejected')).map(({ headers }) => headers['elnota-offset'])).toEqual(['3']);
  expect(logged.filter(({ msg }) => msg.includes('clock is behind'))).toHaveLength(1);
});

it('warns and goes on where the broker will not describe a topic', async () => {
  const refusal = jest.requireActual('kafkajs/src/protocol/error').createErrorFromCode(29);
  jest.spyOn(jest.requireActual('kafkajs/src/broker').prototype, 'describeConfigs').mockRejectedValue(refusal);
  const { kafka, logged, expectProblems, expectEnergy } = await scene();
  await kafka.send([hour(0)]);
  await expectEnergy(1);
  await expectProblems({});
  expect(logged.filter(({ msg }) => /cannot read the settings .*authorization failed/.test(msg))).toHaveLength(4);
});
