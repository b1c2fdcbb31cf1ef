import { served } from '../api/served';
import { at, counter, flat, registers, scene, shop, values } from './scene';

const home = shop({ tariff: 'gotene/16a' });
const company = (terms: object) => ({ id: 'gotene', name: 'Exempel Elnät AB', ...terms });

it('holds an invoice for an hour above the capacity, names it, and lets a larger fuse end that', async () => {
  const { put, send, settle, notices } = scene();
  await put('contracts', home);
  await send(values('01-13T00:00', flat(48, 2).with(10, 17)));
  await put('points', { id: 'P', fuseA: 16 });
  const text =
    "activeImport was 17 kW at 2025-01-13 10:00 (normal time), over 1.5 times the point's capacity of 11.04 kW";
  expect((await settle()).held).toMatchObject([
    { reason: 'needs-approval', detail: `an hour is suspect (above-capacity: ${text})` },
  ]);
  expect(await notices('above-capacity')).toEqual([`${text}: check the meter`]);
  await put('points', { id: 'P', fuseA: 20 });
  expect(await settle()).toMatchObject({ issued: 1, held: [] });
});

it('lets a company raise a threshold or switch a check off, and refuses a setting that it does not know', async () => {
  const { put, send, settle, refusal } = scene();
  await put('contracts', home);
  await send(registers('01-13T00:00', counter(100, flat(48, 2).with(10, 500))));
  await put('companies', company({ validation: { 'register-leap': { factor: 249 } } }));
  expect((await settle()).held).toMatchObject([{ detail: expect.stringContaining('register-leap') }]);
  expect(await refusal('companies', [company({ validation: { leap: false } })])).toContain(
    'validation.leap: is not a known field',
  );
  await put('companies', company({ validation: { 'register-leap': false } }));
  expect(await settle()).toMatchObject({ issued: 1, held: [] });
});

it('leaves alone a contract whose own days have no suspect hour', async () => {
  const { put, send, settle } = scene();
  await put('contracts', home);
  await send(registers('01-13T00:00', counter(100, flat(72, 2).with(60, 500))));
  expect(await settle()).toMatchObject({ issued: 1, held: [] });
});

it("holds the year's last invoice too, if the approved hour decides its overrun", async () => {
  const { put, send, settle, json } = scene();
  await put('contracts', shop({ tariff: 'gotene/nd10', subscribedKw: 60, from: '2025-01-31', through: '2025-02-01' }));
  await send(registers('01-31T00:00', counter(100, flat(48, 50).with(9, 0).with(10, 100))));
  // January has no line on power, so a stale register does not hold it.
  expect(await settle('2025-02')).toMatchObject({
    issued: 1,
    held: [
      {
        period: '2025-02',
        detail: expect.stringMatching(/^a suspect hour decides overrun \(stale-register: .* 2025-01-31 10:00/),
      },
    ],
  });
  await json('approve', 'C', '2025-02');
  expect(await settle('2025-02')).toMatchObject({ issued: 1, held: [] });
});

it("ends a suspicion when the next month's registers show that the load has only risen", async () => {
  const { put, send, settle } = scene();
  await put('contracts', shop({ tariff: 'gotene/16a', from: '2025-01-31', through: '2025-01-31' }));
  const dials = counter(100, [...flat(23, 2), ...flat(5, 500)]);
  await send(registers('01-31T00:00', dials.slice(0, 25)));
  expect((await settle()).held).toHaveLength(1);
  await send(registers('02-01T01:00', dials.slice(25)));
  expect(await settle()).toMatchObject({ issued: 1, held: [] });
});

it('holds for a spike only where the company says so, though it always gives a notice', async () => {
  for (const holdSpikes of [false, true]) {
    const { put, send, settle, notices } = scene();
    await put('companies', company({ holdSpikes }));
    await put('contracts', shop({ tariff: 'gotene/nd10', subscribedKw: 100 }));
    await send(values('01-13T00:00', flat(48, 80).with(10, 301)));
    expect([(await settle()).held.length, (await notices('spike')).length]).toEqual([Number(holdSpikes), 1]);
  }
});

it('holds a month that is estimated as 0 throughout', async () => {
  const { put, send, settle } = scene();
  await put('contracts', home);
  await send(values('01-13T00:00', flat(48, 0), { quality: 'estimated' }));
  expect((await settle()).held).toMatchObject([
    { reason: 'needs-approval', detail: '2025-01 is estimated as 0 throughout' },
  ]);
  await send(values('01-13T00:00', [0]));
  expect(await settle()).toMatchObject({ issued: 1, held: [] });
});

it('marks a suspect hour on the curve', async () => {
  const { ok } = await served();
  await ok('POST /v1/points', [{ id: 'P', capacityKw: 10 }]);
  await ok('POST /v1/readings', values('01-13T00:00', [2, 16]));
  const { channels } = await ok('GET /v1/points/P/curve?from=2025-01-13&through=2025-01-13');
  expect(channels.activeImport.suspect).toMatchObject([{ from: '2025-01-13T00:00:00Z', check: 'above-capacity' }]);
});

describe('notices', () => {
  afterEach(() => jest.restoreAllMocks());
  const on = (time: string) => jest.spyOn(Date, 'now').mockReturnValue(Date.parse(at(time)));

  it('name the points that lag behind the others, where a company imports monthly', async () => {
    const { put, send, json } = scene();
    on('02-20T12:00');
    const points = ['A', 'B', 'C', 'lagging', 'never'];
    await put(
      'contracts',
      ...points.map((id) => shop({ id, meteringPoint: id, from: '2025-01-01', through: undefined })),
    );
    await send(
      ...points
        .slice(0, 4)
        .map((meteringPoint) =>
          values('01-01T00:00', flat(meteringPoint === 'lagging' ? 240 : 744, 50), { meteringPoint }),
        ),
    );
    const listed = (await json('notices', 'list')).map(({ kind, meteringPoint }: any) => `${kind} ${meteringPoint}`);
    expect(listed).toEqual(['silent-meter lagging', 'no-readings never']);
  });

  it('tell of energy that is drawn after a contract has been ended', async () => {
    const { put, send, notices } = scene();
    await put('contracts', shop({ through: '2025-01-15' }));
    await send(values('01-13T00:00', flat(72, 2)));
    expect(await notices('no-contract')).toEqual([]);
    await put('contracts', shop());
    expect(await notices('no-contract')).toEqual([
      '48 kWh has been drawn where no contract runs, from 2025-01-15 00:00 (normal time)',
    ]);
  });
});
