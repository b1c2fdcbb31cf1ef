import { at, flat, installation, scene, shop, values } from './scene';

const MILL = { id: 'MILL', sumOf: ['P', 'Q'] };
const mill = shop({ id: 'mill', meteringPoint: 'MILL' });
const atQ = { meteringPoint: 'Q' };

it('is missing where a part is, estimated where a part is, and has the peak of the sum', async () => {
  const { put, send, counting, summary } = scene();
  await send(
    values('01-13T00:00', [9, 1, 5, 1]),
    values('01-13T00:00', [0.5, 0.5, 4, 4, 3], { ...atQ, resolution: 'PT30M' }),
  );
  await send(values('01-13T03:00', [2], { ...atQ, quality: 'estimated' }));
  await put('points', MILL);
  expect(await counting('MILL')).toEqual(['13T00:00 10', '13T01:00 9', '13T03:00 3 estimated']);
  expect(await summary('MILL')).toMatchObject({ peak: '10.000' });
  await put('points', { id: 'MILL' });
  expect(await summary('MILL')).toBeUndefined();
});

it("has its gaps listed and filled at its parts, and waits for a part's suspect hour", async () => {
  const { put, send, settle, json, run } = scene();
  await put('points', MILL, { id: 'Q', capacityKw: 10 });
  await put('contracts', mill);
  await send(
    values('01-13T00:00', flat(48, 50).with(5, null as never)),
    values('01-13T00:00', flat(48, 2).with(30, 16), atQ),
  );
  for (const filter of [[], ['--point', 'MILL']])
    expect(await json('readings', 'gaps', ...filter)).toMatchObject([
      { point: 'P', hours: 1, holds: [{ contract: 'mill' }] },
    ]);
  await json('readings', 'estimate', '--point', 'MILL');
  expect((await settle()).held).toMatchObject([
    { detail: expect.stringContaining('decides power (above-capacity at Q: ') },
  ]);
  const retraction = await run(
    'readings',
    'retract',
    '--point',
    'MILL',
    '--from',
    '2025-01-14',
    '--through',
    '2025-01-14',
    '--reason',
    'x',
  );
  expect(retraction).toMatchObject({ status: 2, stderr: expect.stringContaining('its parts, P, Q') });
  await json('approve', 'mill', '2025-01');
  await settle();
  const { messages } = (await json('explain', 'GOTENE-1', 'power')).lines[0].hours[0];
  expect(messages.map(({ values: [{ energy }] }: any) => energy)).toEqual(['50', '16']);
});

it('counts no readings of its own, and says so', async () => {
  const { put, send, summary, notices } = scene();
  await put('points', MILL);
  await send(values('01-13T00:00', [1], { meteringPoint: 'MILL' }));
  expect([await summary('MILL'), (await notices('readings-at-summed-point')).length]).toEqual([undefined, 1]);
});

it('takes an outage that names the summed point for each of its parts', async () => {
  const { put, send, counting } = scene();
  await put('points', MILL);
  await send(values('01-13T00:00', [1, 0.5]), values('01-13T00:00', [2], atQ));
  await put('outages', { id: 'O', meteringPoints: ['MILL'], from: at('01-13T01:00'), until: at('01-13T03:00') });
  expect(await counting('MILL')).toEqual(['13T00:00 3', '13T01:00 0.5', '13T02:00 0']);
});

it('is never billed together with a part, whichever is imported last', async () => {
  const twice = 'on 2025-01-13 the consumption contracts';
  const [first, second] = [scene(), scene()];
  await first.put('points', MILL, { id: 'OTHER', sumOf: ['Q', 'R'] });
  expect(await first.refusal('contracts', [mill, shop()])).toContain(
    `${twice} mill on MILL and C on P would bill the same energy`,
  );
  await first.put(
    'contracts',
    mill,
    shop({ tariff: 'gotene/prod-lv' }),
    shop({ id: 'later', from: '2025-01-15', through: undefined }),
  );
  expect(await first.refusal('contracts', [shop({ id: 'other', meteringPoint: 'OTHER' })])).toContain(
    'other on OTHER and mill on MILL',
  );
  await second.put('contracts', mill, shop());
  expect(await second.refusal('points', [MILL])).toContain(`item 1: sumOf: ${twice}`);
});

it('has no summed part and no meter', async () => {
  const { put, refusal } = scene();
  expect(await refusal('points', [MILL, { id: 'ALL', sumOf: ['MILL', 'R'] }])).toContain(
    'item 2: sumOf: MILL is a summed point',
  );
  await put('points', MILL);
  expect(await refusal('points', [{ id: 'P', sumOf: ['R', 'S'] }])).toContain('P is a part of MILL');
  expect(await refusal('meters', [installation({ meteringPoint: 'MILL' })])).toContain('MILL is a summed point');
});
