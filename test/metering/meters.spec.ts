import { readPayload } from '#formats/rules';
import { cimBlock, cimXml, NOW, QUARTERS } from '../support/reading-files';
import { scratchFile } from '../support/scratch';
import { at, counter, flat, installation, raw, registers, scene, shop, values } from './scene';

const OLD = installation({ constant: 10, until: at('01-14T10:23') });
const NEW = installation({ id: 'I-2', meter: 'M-2', constant: 20, from: at('01-14T10:31') });

it('rounds a raw value after its constant, and never multiplies one that names its point', async () => {
  const { put, send, counting } = scene();
  await put('meters', installation({ constant: 400 }));
  await send(values('01-13T10:00', [0.00126], raw('M-1')), values('01-13T11:00', [3], { meterId: 'M-1' }));
  expect(await counting()).toEqual(['13T10:00 0.504', '13T11:00 3']);
});

it('keeps the readings of a meter that stood nowhere, and lists it until an installation covers them', async () => {
  const { put, send, json, summary, notices } = scene();
  await send(values('01-13T10:00', [1, 2, 3], raw('M-1')));
  const listed = { meter: 'M-1', from: '2025-01-13T09:00:00Z', until: '2025-01-13T12:00:00Z', readings: 3 };
  expect(await json('meters', 'unknown')).toEqual([listed]);
  expect(await summary('M-1')).toBeUndefined();
  expect(await notices('unknown-meter')).toEqual([
    expect.stringContaining('M-1 has sent readings from 2025-01-13 10:00'),
  ]);
  await put('meters', installation({ from: at('01-13T11:00') }));
  expect(await json('meters', 'unknown')).toEqual([{ ...listed, until: '2025-01-13T10:00:00Z', readings: 1 }]);
  await put('meters', installation());
  expect([await json('meters', 'unknown'), (await summary()).energy]).toEqual([[], '6.000']);
  await put('meters', { id: 'I-1', cancelled: true });
  expect([await json('meters', 'unknown'), await summary()]).toEqual([[listed], undefined]);
});

it('counts the first raw readings of a meter that was registered after the month had begun with named values', async () => {
  const { put, send, summary } = scene();
  await send(values('01-13T10:00', [1]));
  await put('meters', installation({ constant: 10 }));
  expect((await summary()).energy).toBe('1.000');
  await send(values('01-13T11:00', [2], raw('M-1')));
  expect((await summary()).energy).toBe('21.000');
});

describe('the hour of a swap', () => {
  const quarterly = (meter: string) => raw(meter, { resolution: 'PT15M' });

  it('is the sum of the interval values of both meters, once both are known', async () => {
    const { put, send, counting } = scene();
    await put('meters', OLD, NEW);
    await send(values('01-14T10:00', [1, 0.5, 0, 0], quarterly('M-1')));
    expect(await counting()).toEqual([]);
    await send(values('01-14T10:30', [0.4, 0.6], quarterly('M-2')));
    expect(await counting()).toEqual(['14T10:00 10', '14T10:15 5', '14T10:30 8', '14T10:45 12']);
  });

  it('takes a register that was sent for the very instant, and values for the other part', async () => {
    const { put, send, counting } = scene();
    await put('meters', OLD, NEW);
    await send(registers('01-14T10:00', [8050], raw('M-1')), registers('01-14T10:23', [8052], raw('M-1')));
    await send(values('01-14T10:00', [1.2], raw('M-2')));
    expect(await counting()).toEqual(['14T10:00 44']);
  });

  it('is explained by the installations also for registers that name their point', async () => {
    const { put, send, counting } = scene();
    await send(
      registers('01-14T10:00', [8050], { meterId: 'M-1', meterConstant: 10 }),
      registers('01-14T11:00', [1.4], { meterId: 'M-2', meterConstant: 20 }),
    );
    await put('meters', { ...OLD, closing: { activeImport: 8052 } }, { ...NEW, opening: { activeImport: 0.2 } });
    expect(await counting()).toEqual(['14T10:00 44']);
  });

  it('leaves an hour missing that no installation touches', async () => {
    const { put, send, counting } = scene();
    await put('meters', OLD, { ...NEW, from: at('01-14T12:31') });
    await send(values('01-14T10:00', [1, 0, 0], raw('M-1')), values('01-14T10:00', [0, 0, 1], raw('M-2')));
    expect(await counting()).toEqual(['14T10:00 10', '14T12:00 20']);
  });

  it('counts a value nowhere if the meter stood at two points during it', async () => {
    const { put, send, summary } = scene();
    await put('meters', OLD, { ...NEW, meter: 'M-1', meteringPoint: 'Q' });
    await send(values('01-14T09:00', [1, 2, 3], raw('M-1')));
    expect([(await summary()).energy, (await summary('Q')).energy]).toEqual(['10.000', '60.000']);
  });

  it('is estimated to the total that the registers of both meters give', async () => {
    const { put, send, json } = scene();
    await put('meters', { ...OLD, closing: { activeImport: 8052 } }, { ...NEW, opening: { activeImport: 0 } });
    await send(registers('01-14T08:00', [8044, 8047], raw('M-1')), registers('01-14T12:00', [2, 3], raw('M-2')));
    // 5 × 10 until the swap, and 2 × 20 after it.
    expect(await json('readings', 'gaps')).toMatchObject([{ hours: 3, energy: '90.000' }]);
  });
});

it('corrects the invoice when the constant is amended, says so, and explains the peak by its registers', async () => {
  const { put, send, settle, lastInvoice, json, run } = scene();
  await put('contracts', shop());
  await put('meters', installation());
  await send(registers('01-13T00:00', counter(500, flat(48, 1).with(34, 1.25)), raw('M-1')));
  await settle();
  await put('meters', installation({ constant: 40 }));
  const unbilled = (await json('replay', '--customer', 'K')).timeline.filter((entry: any) => entry.unbilled);
  expect(unbilled.map(({ text }: any) => text)).toContain('Meter M-1 at P from 2025-01-01 00:00, with the constant 40');
  expect(await settle()).toMatchObject({ issued: 2, held: [] });

  const invoice = await lastInvoice();
  expect(invoice.reason).toMatch(
    /^Meter M-1's constant changed from 1 to 40\. The energy of January 2025 changed from 48.25 to 1 930 kWh\. 14 January 10:00 changed from 1.25 to 50 kW/,
  );
  // 57 kr × 50 kW for two days of 31.
  expect(invoice.lines).toContainEqual(expect.objectContaining({ code: 'power', amount: '183.87' }));
  const [hour] = (await json('explain', invoice.number, 'power')).lines[0].hours;
  expect(hour).toMatchObject({
    registers: [{ from: { register: '534', at: '2025-01-14T09:00:00Z' }, to: { register: '535.25' }, constant: '40' }],
    installations: [{ id: 'I-1', meter: 'M-1', actor: 'clerk' }],
    messages: [{ meterId: 'M-1', values: [{ energy: '50' }] }],
  });
  expect((await run('explain', invoice.number, 'power')).stdout).toContain(
    'registers 534 at 2025-01-14 10:00 and 535.25',
  );
  expect(await json('replay', '--customer', 'K')).toMatchObject({ agrees: true });
  expect(await json('verify')).toMatchObject({ ok: true, otherCalculations: 0 });
});

it('holds the period of a point whose meter has moved away, and tells its customer nothing of the other point', async () => {
  const { put, send, settle, json } = scene();
  await put('contracts', shop());
  await put('meters', installation());
  await send(values('01-13T00:00', flat(48, 1), raw('M-1')));
  await settle();
  await put('meters', installation({ meteringPoint: 'Neighbour' }));
  expect(await settle()).toMatchObject({ issued: 0, held: [{ reason: 'missing-readings' }] });
  const replayed = JSON.stringify(await json('replay', '--customer', 'K'));
  expect(replayed).toContain('Meter M-1 no longer counts at P');
  expect(replayed).not.toContain('Neighbour');
});

it('takes IEC 61968-9 that names only the meter as raw, unless a key or --point names the point', async () => {
  const { put, json, run, counting } = scene();
  const xml = cimXml(cimBlock(QUARTERS, ['0.00126'])).replace(/<m:UsagePoint>.*<\/m:UsagePoint>/, '');
  await put('meters', installation({ constant: 400 }));
  expect(await json('readings', 'import', scratchFile('cim.xml', xml))).toMatchObject({
    files: [{ points: 0, meters: 1 }],
  });
  expect(await counting()).toEqual(['13T00:00 0.504']);
  expect(await run('readings', 'import', scratchFile('cim.xml', xml), '--constant', '2')).toMatchObject({ status: 2 });
  const pointOf = async (key?: string) => (await readPayload(Buffer.from(xml), NOW, key))[0]!.point;
  expect([await pointOf('M-1'), await pointOf(), await pointOf('Q')]).toEqual([undefined, undefined, 'Q']);
});

it('keeps the decimals of a raw record from Kafka', async () => {
  const record = Buffer.from(JSON.stringify(values('01-13T10:00', [0.00126], raw('M-1'))));
  expect(await readPayload(record, NOW, 'M-1')).toMatchObject([{ point: undefined, wh: { activeImport: [1.26] } }]);
});

it('lets estimates lapse when their constant is amended, so that they are made again', async () => {
  const { put, send, json, counting } = scene();
  const estimate = () => json('readings', 'estimate', '--through', '2025-01-13');
  await put('meters', installation({ constant: 40 }));
  await send(registers('01-13T00:00', [100, 101, null, 103, 104], raw('M-1')));
  await estimate();
  expect(await counting()).toEqual(['13T00:00 40', '13T01:00 40 estimated', '13T02:00 40 estimated', '13T03:00 40']);
  await put('meters', installation());
  expect(await counting()).toEqual(['13T00:00 1', '13T03:00 1']);
  await estimate();
  expect(await counting()).toEqual(['13T00:00 1', '13T01:00 1 estimated', '13T02:00 1 estimated', '13T03:00 1']);
});

it('keeps an hour from registers retracted when their constant is amended', async () => {
  const { put, send, retract, counting } = scene();
  await put('meters', installation({ constant: 40 }));
  await send(registers('01-13T00:00', [100, 101, 182, 183], raw('M-1')));
  await retract('01-13T01:00', '01-13T02:00');
  await put('meters', installation());
  expect(await counting()).toEqual(['13T00:00 1', '13T02:00 1']);
});
