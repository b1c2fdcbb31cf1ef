import { at, counter, flat, registers, scene, shop, values } from './scene';

const outage = (from: string, until: string, terms: object = {}) => ({
  id: 'O-1',
  meteringPoints: ['P'],
  from: at(from),
  until: at(until),
  ...terms,
});

it('gives a measured 0 to each whole hour that has no value or only an estimate', async () => {
  const { put, send, counting, json } = scene();
  await send(
    values('01-13T03:00', [null, 9], { quality: 'estimated' }),
    values('01-13T05:00', [0.2]),
    values('01-13T06:00', [0.1], { resolution: 'PT30M' }),
  );
  await put('outages', outage('01-13T02:20', '01-13T07:40'));
  expect(await counting()).toEqual(['13T03:00 0', '13T04:00 0', '13T05:00 0.2', '13T06:00 0.1', '13T06:30 0']);
  expect(Object.keys(await json('readings', 'summary', '--point', 'P'))).toEqual(['activeImport']);
  await put('outages', { id: 'O-1', cancelled: true });
  expect(await counting()).toEqual(['13T04:00 9 estimated', '13T05:00 0.2', '13T06:00 0.1']);
});

it("puts a gap's energy outside the outage", async () => {
  const { put, send, counting, json } = scene();
  await send(registers('01-13T01:00', [98, 100, null, null, null, 106, 108]));
  await put('outages', outage('01-13T02:20', '01-13T05:40'));
  await json('readings', 'estimate');
  expect((await counting()).slice(1, 5)).toEqual([
    '13T02:00 3 estimated',
    '13T03:00 0',
    '13T04:00 0',
    '13T05:00 3 estimated',
  ]);
});

it('fills a month that has no reading of its own, whichever comes first', async () => {
  for (const isFirst of [true, false]) {
    const { put, send, summary, settle, json } = scene();
    await put('contracts', shop({ from: '2025-01-31', through: '2025-02-01' }));
    if (isFirst) await put('outages', outage('01-31T20:00', '02-02T06:00'));
    await send(values('01-31T00:00', flat(20, 2)));
    await put('outages', outage('01-31T20:00', '02-02T06:00'));
    expect(await summary()).toMatchObject({ hours: 54, estimatedHours: 0, energy: '40.000' });
    expect(await settle('2025-02')).toMatchObject({ issued: 2, held: [] });
    expect(await json('verify')).toMatchObject({ ok: true });
  }
});

it('corrects an invoice whose estimate lay in an outage, and says so', async () => {
  const { put, send, settle, lastInvoice, json } = scene();
  await put('contracts', shop({ tariff: 'gotene/16a' }));
  await send(
    values('01-13T00:00', flat(48, 2).with(10, null as never)),
    values('01-13T10:00', [35], { quality: 'estimated' }),
  );
  await settle();
  await put('outages', outage('01-13T10:00', '01-13T11:00'));
  await settle();
  expect(await lastInvoice()).toMatchObject({
    estimatedKwh: '0',
    reason: 'An outage from 13 January 10:00 was registered. 13 January 10:00 changed from 35 to 0 kW.',
  });
  const { timeline, agrees } = await json('replay', '--customer', 'K');
  expect([agrees, timeline.filter(({ kind }: any) => kind === 'outage').length]).toEqual([true, 1]);
});

it('takes a point out of an outage when an amendment no longer names it', async () => {
  const { put, send, summary, json } = scene();
  await send(registers('01-13T00:00', counter(1, [1])));
  await put('outages', outage('01-13T02:00', '01-13T04:00', { meteringPoints: ['P', 'Q'] }));
  expect(await put('outages', outage('01-13T02:00', '01-13T04:00', { meteringPoints: ['Q'] }))).toMatchObject({
    amended: 1,
    unchanged: 1,
  });
  expect((await summary()).hours).toBe(1);
  expect(await json('outages', 'list', '--point', 'P')).toMatchObject([{ id: 'O-1', cancelled: true }]);
});

it("gives the hour in which two outages meet, and strikes a summed point's parts", async () => {
  const { put, send, counting } = scene();
  await put('points', { id: 'SUM', sumOf: ['P'] });
  await send(values('01-13T09:00', [5]));
  const outage = (id: string, from: string, until: string) => ({
    id,
    meteringPoints: ['SUM'],
    from: at(from),
    until: at(until),
  });
  await put('outages', outage('A', '01-13T10:00', '01-13T10:30'), outage('B', '01-13T10:30', '01-13T11:10'));
  expect(await counting()).toEqual(['13T09:00 5', '13T10:00 0']);
});
