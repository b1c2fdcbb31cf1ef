import { readPayload } from '#formats/rules';
import { RecordReadings } from '#metering';
import { clerk, grid } from '../support/grid';
import { cimBlock, cimXml, NOW } from '../support/reading-files';
import { scratchFile } from '../support/scratch';
import { at, counter, flat, registers, scene, shop, values } from './scene';

const [EARLY, LATE] = [{ registeredAt: '2025-03-01T00:00:00Z' }, { registeredAt: '2025-04-01T00:00:00Z' }];
const QUARTERS = { resolution: 'PT15M' };

it("gives an hour from two registers, whichever files they came in, and across a month's end", async () => {
  const { send, counting } = scene();
  await send(registers('02-01T00:00', [107], { meterConstant: 10 }));
  await send(
    registers('01-31T23:00', [100], { meterConstant: 10 }),
    registers('02-01T01:00', [109], { meterConstant: 10 }),
  );
  expect(await counting()).toEqual(['31T23:00 70', '01T00:00 20']);
});

it('takes the quarters that the registers give, and spreads the rest of the hour evenly', async () => {
  const { send, counting } = scene();
  await send(registers('01-13T10:00', [100, 104, null, null, 110], QUARTERS));
  expect(await counting()).toEqual(['13T10:00 4', '13T10:15 2', '13T10:30 2', '13T10:45 2']);
});

it('takes the shorter intervals of an hour that lacks its first register, whichever came last', async () => {
  const { send, counting } = scene();
  await send(
    registers('01-13T10:15', [100, 104], { ...QUARTERS, ...EARLY }),
    registers('01-13T11:00', [110], { ...QUARTERS, ...LATE }),
  );
  expect(await counting()).toEqual(['13T10:15 4']);
});

it('lets a register that is sent again replace the first, also with another constant', async () => {
  const { send, counting } = scene();
  await send(registers('01-13T10:00', [100, 101, 103, 106], EARLY));
  await send(registers('01-13T11:00', [102], LATE));
  expect(await counting()).toEqual(['13T10:00 2', '13T11:00 1', '13T12:00 3']);
  await send(registers('01-13T12:00', [103, 106], { ...LATE, meterConstant: 40 }));
  expect(await counting()).toEqual(['13T10:00 2', '13T12:00 120']);
});

it.each([
  ['a later interval value', EARLY, LATE, '13T10:00 7'],
  ['later registers', LATE, EARLY, '13T10:00 5'],
  ['an interval value of the same age', EARLY, EARLY, '13T10:00 7'],
  ['registers, if the later value is an estimate', EARLY, { ...LATE, quality: 'estimated' }, '13T10:00 5'],
  ['an interval value, if a later register is an estimate', { ...LATE, quality: 'estimated' }, EARLY, '13T10:00 7'],
])('prefers %s', async (_, ofRegister, ofValue, counts) => {
  const { send, counting } = scene();
  await send(values('01-13T10:00', [7], ofValue));
  await send(registers('01-13T10:00', [100], EARLY), registers('01-13T11:00', [105], ofRegister));
  expect(await counting()).toEqual([counts]);
});

it('leaves an hour to its value while only some of its registers have come', async () => {
  const { send, counting } = scene();
  await send(values('01-13T10:00', [7], EARLY), registers('01-13T10:00', [100, 101], { ...QUARTERS, ...LATE }));
  expect(await counting()).toEqual(['13T10:00 7']);
});

it('compares no registers of different meters, and keeps both where they meet', async () => {
  const { send, counting } = scene();
  await send(
    registers('01-13T10:00', [100, 105], { meterId: 'A' }),
    registers('01-13T11:00', [9000, 9002], { meterId: 'B' }),
  );
  await send(registers('01-13T13:00', [9500, 9501], { meterId: 'C' }));
  expect(await counting()).toEqual(['13T10:00 5', '13T11:00 2', '13T13:00 1']);
});

it("leaves out a 0 at a month's first instant, and estimates both hours to the registers", async () => {
  const { send, counting, json } = scene();
  await send(registers('02-01T00:00', [0, 53_120, 53_170]));
  await send(registers('01-31T22:00', [52_950, 53_000]));
  expect(await counting()).toEqual(['31T22:00 50', '01T01:00 50']);
  expect(await json('readings', 'gaps')).toMatchObject([{ hours: 2, energy: '120.000' }]);
  await json('readings', 'estimate');
  expect(await counting()).toEqual(['31T22:00 50', '31T23:00 60 estimated', '01T00:00 60 estimated', '01T01:00 50']);
});

describe('a retracted hour', () => {
  const LEAP = registers('01-13T09:00', [100, 105, 9000, 9005], EARLY);

  it('keeps its neighbours, and is not estimated back to its registers', async () => {
    const { send, counting, retract, json } = scene();
    await send(LEAP);
    expect(await retract('01-13T10:00', '01-13T11:00')).toMatchObject({
      retracted: [{ energy: '8895.000' }],
      counting: [],
    });
    await send(LEAP);
    await json('readings', 'estimate');
    expect(await counting()).toEqual(['13T09:00 5', '13T10:00 5 estimated', '13T11:00 5']);
  });

  it('comes back with a better register', async () => {
    const { send, counting, retract } = scene();
    await send(LEAP);
    await retract('01-13T10:00', '01-13T11:00');
    await send(registers('01-13T11:00', [111, 116], LATE));
    expect(await counting()).toEqual(['13T09:00 5', '13T10:00 6', '13T11:00 5']);
  });

  it('does not fall back on the registers that came with its value', async () => {
    const { send, counting, retract } = scene();
    await send({ ...LEAP, channels: { activeImport: [5, 8895, 5] } });
    await retract('01-13T10:00', '01-13T11:00');
    expect(await counting()).toEqual(['13T09:00 5', '13T11:00 5']);
  });

  it("falls back on the earlier registers when a delivery's are taken back", async () => {
    const { send, counting, retract } = scene();
    await send(registers('01-13T09:00', [100, 105, 111], EARLY));
    const { files } = await send(registers('01-13T09:00', [100, 105, 111], { ...LATE, meterConstant: 40 }));
    await retract('01-13T09:00', '01-13T11:00', '--delivery', files[0].delivery);
    expect(await counting()).toEqual(['13T09:00 5', '13T10:00 6']);
  });
});

it('gives the same hours for a table, for IEC 61968-9, and for messages in a file or one at a time from Kafka', async () => {
  const dials = [700, 701, 703, 0, 710, 711, 712, 714, 718];
  const times = dials.map((_, index) => new Date(Date.parse(at('01-13T00:15')) + index * 900_000 + 4000).toISOString());
  const messages = dials
    .map((dial, index) => registers('01-13T00:00', [dial], { ...QUARTERS, start: times[index] }))
    .reverse();
  const files = [
    ['Tidpunkt;Mätarställning förbrukning (kWh)', ...dials.map((dial, index) => `${times[index]};${dial}`)].join('\n'),
    cimXml(cimBlock('0.0.2.1.1.1.12.0.0.0.0.0.0.0.0.3.72.0', dials.map(String))).replace('735999100000000010', 'P'),
    messages.map((message) => JSON.stringify(message)).join('\n'),
  ];
  // The 0 stands at 01:00, so neither of the hours that it parts is whole.
  const expected = ['13T00:15 1', '13T00:30 2', '13T01:15 1', '13T01:30 1', '13T01:45 2', '13T02:00 4'];
  for (const file of files) {
    const { json, counting } = scene();
    await json('readings', 'import', scratchFile('readings', file), '--point', 'P');
    expect(await counting()).toEqual(expected);
  }
  const { store, counting } = scene();
  const { commands } = await grid(store);
  for (const [offset, message] of messages.entries()) {
    const [reading] = await readPayload(Buffer.from(JSON.stringify(message)), NOW, 'P');
    await commands.execute(
      new RecordReadings([{ id: `kafka:${offset}`, receivedAtMs: NOW, reading: reading! }], clerk),
    );
  }
  expect(await counting()).toEqual(expected);
});

it('takes the intervals of a table that is stamped some seconds off the grid', async () => {
  const { json, counting } = scene();
  const rows = [
    'start,activeImport',
    '2025-01-13T09:59:58+01:00,1',
    '2025-01-13T11:00:41+01:00,2',
    '2025-01-13T12:01:00+01:00,3',
  ];
  await json('readings', 'import', scratchFile('late.csv', rows.join('\n')), '--point', 'P');
  expect(await counting()).toEqual(['13T10:00 1', '13T11:00 2', '13T12:00 3']);
});

it("refers to the next month only as far as it matters, so that month's later registers leave the invoice alone", async () => {
  const { put, send, settle, json } = scene();
  await put('contracts', shop({ from: '2025-01-31', through: '2025-01-31' }));
  await send(registers('01-31T00:00', counter(100, flat(24 + 110, 1))));
  await settle();
  await send(registers('02-10T00:00', [500, 501]));
  expect((await json('replay', '--customer', 'K')).timeline.filter(({ unbilled }: any) => unbilled)).toEqual([]);
  expect(await json('verify')).toMatchObject({ ok: true });
});
