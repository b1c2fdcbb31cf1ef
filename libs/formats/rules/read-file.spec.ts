import { cimBlock, cimXml, e66, NOW, QUARTERS, read, valuesIn } from '../../../test/support/reading-files';
import { readPayload } from './payload';

const message = (fields: object) =>
  JSON.stringify({ meteringPoint: 'P', start: '2025-01-13T00:00:00+01:00', resolution: 'PT15M', ...fields });
const UNB = 'UNB+UNOC:3+11111:ZZ+22222:ZZ+250114:0600+R1';
const FOUR = ['QTY+136:1.5', "QTY+136:2'STS+8+56", "QTY+136:NULL'STS+8+46", "QTY+136:4'STS+8+81"];
const FOUR_READ = [
  'activeImport 2025-01-12T23:00/15 1500',
  'activeImport 2025-01-12T23:15/15 2000 estimated',
  'activeImport 2025-01-12T23:45/15 4000 corrected',
];

describe('messages', () => {
  const one = message({ channels: { activeImport: [1] } });

  test.each([
    `${one}\r\n\r\n`,
    `[\n${one}\n]`,
    JSON.stringify(JSON.parse(one), null, 2),
    one.replace('"meteringPoint":"P",', ''),
  ])('%s', async (text) => {
    expect((await read(text)).values).toEqual(['activeImport 2025-01-12T23:00/15 1000']);
  });

  test('a first line may be as long as any other', async () => {
    const year = message({ channels: { activeImport: Array(35_000).fill(1.25) } });
    expect((await read(`${year}\n${year}\n`)).readings).toHaveLength(2);
  });

  test('padding of any length leaves lines as lines, and a document as a document', async () => {
    const padding = ' '.repeat(1 << 20);
    const padded = `{${padding}${one.slice(1)}${padding}`;
    expect((await read(`${padded}\n${padding}\n${padded}`)).readings).toHaveLength(2);
    expect((await read(padded.replace('"channels":', `$&${padding}\n${padding}`))).readings).toHaveLength(1);
  });

  test('a fault is named by its line', async () => {
    await expect(read(`${one}\n\n${one.replace('[1]', '[-1]')}`)).rejects.toThrow('line 3: channels.activeImport[0]');
    await expect(read(`[\n${one}\n${one}]`)).rejects.toThrow('line 3: is not JSON');
    await expect(read(`${one.slice(0, 30)}\n${one}`)).rejects.toThrow('line 1: is not JSON');
  });

  test("a file's registers join across its lines, but not across meters", async () => {
    const lines = [
      message({ meterId: 'A', registers: { activeImport: [10] } }),
      message({ meterId: 'A', start: '2025-01-13T00:15:00+01:00', registers: { activeImport: [11] } }),
      message({ meterId: 'B', start: '2025-01-13T00:30:00+01:00', registers: { activeImport: [5000, 5002] } }),
    ];
    expect((await read(lines.join('\n'))).values).toEqual([
      'activeImport 2025-01-12T23:00/15 1000',
      'activeImport 2025-01-12T23:30/15 2000',
    ]);
  });
});

test("a table's gas and district heating are not read as electricity", async () => {
  const table = (header: string, cells: string) =>
    read(`Tid;${header}\n2025-01-13 06:00;${cells}`, { resolution: '60' });
  const { values } = await table('Gasförbrukning kWh;Elförbrukning kWh', '7;2');
  expect(values).toEqual(['activeImport 2025-01-13T05:00/60 2000']);
  await expect(table('Förbrukning fjärrvärme kWh', '7')).rejects.toThrow('no column of readings');
  await expect(table('Energityp;Förbrukning kWh', 'Naturgas;7')).rejects.toThrow('"Naturgas" is not electricity');
});

describe('IEC 61968-9', () => {
  test('takes end stamps, qualities, the point, the meter and the time of the message', async () => {
    const { values, readings } = await read(
      cimXml(cimBlock(QUARTERS, ['1.5 1.0.0', '2 3.8.0', '0 2.5.259', '4 3.7.0', '9 2.6.0'])),
    );
    expect(values).toEqual(FOUR_READ);
    expect(readings[0]).toMatchObject({
      point: '735999100000000010',
      meterId: 'M-1',
      registeredAtMs: Date.parse('2025-01-14T04:00Z'),
    });
  });

  test.each([
    ['0.0.2.4.19.1.12.0.0.0.0.0.0.0.0.0.72.0', 'activeExport 2025-01-12T23:00/15 8'],
    ['0.0.2.4.1.1.12.0.0.0.0.0.0.0.0.3.73.0', 'reactiveImport 2025-01-12T23:00/15 8000'],
    ['0.0.2.4.1.1.37.0.0.0.0.0.0.0.0.3.38.0', 'activeImport 2025-01-12T23:00/15 2000'],
    ['0.0.2.1.1.1.12.0.0.0.0.0.0.0.0.3.72.0', 'activeImport 2025-01-12T23:15/15 2000'],
  ])('%s', async (type, first) => expect((await read(cimXml(cimBlock(type, ['8', '10'])))).values[0]).toBe(first));

  test.each([
    ...['3.7.3', '3.6.3 3.7.3', '3.7.3 3.8.0', '3.10.1 3.7.3', '2.5.259 3.10.1'].map((codes) => [codes, undefined]),
    ...['1.4.1', '1.4.4', '1.4.5', '1.4.7'].map((codes) => [codes, undefined]),
    ...['3.10.1', '3.6.3 3.10.1', '1.4.2', '1.4.16'].map((codes) => [codes, '9000']),
    ['3.6.3 3.7.0', '9000 corrected'],
    ['3.8.0 3.10.1', '9000 estimated'],
    ['3.10.0', '9000 estimated'],
  ])('9 kWh with the qualities %s is %s', async (codes, expected) => {
    const { values } = await read(cimXml(cimBlock(QUARTERS, ['1', `9 ${codes}`])));
    expect(values[1]).toBe(expected && `activeImport 2025-01-12T23:15/15 ${expected}`);
  });

  test('names what is not interval energy, and refuses a message of nothing else', async () => {
    const [volts, oneRate] = ['0.0.2.6.0.1.54.0.0.0.0.0.0.0.128.0.29.0', '0.0.2.4.1.1.12.0.0.0.0.1.0.0.0.3.72.0'];
    const { interpretation, values } = await read(
      cimXml(cimBlock(volts, ['230']), cimBlock(oneRate, ['7']), cimBlock(QUARTERS, ['1'])),
    );
    expect(values).toHaveLength(1);
    expect(interpretation.leftOut).toEqual([
      `"${volts}": not electric energy or power`,
      `"${oneRate}": only one rate, tier or phase`,
    ]);
    await expect(read(cimXml(cimBlock(volts, ['230'])))).rejects.toThrow('not electric energy');
  });

  test('reads JSON in an envelope, with periods', async () => {
    const timePeriod = { start: '2025-01-13T00:00:00Z', end: '2025-01-13T01:00:00Z' };
    const IntervalBlocks = {
      ReadingType: { ref: QUARTERS.replace('0.0.2', '0.0.0') },
      IntervalReadings: [{ timePeriod, value: 3 }],
    };
    const json = { Payload: { MeterReadings: { MeterReading: [{ UsagePoint: { mRID: 'Q' }, IntervalBlocks }] } } };
    expect((await read(JSON.stringify(json))).values).toEqual(['activeImport 2025-01-13T00:00/60 3000']);
  });

  test.each([
    [cimXml(cimBlock(QUARTERS, ['1', '-1'])), 'line 4: value: must be a number'],
    [cimXml(cimBlock(QUARTERS, ['&e;'])).replace('?>', '?><!DOCTYPE a [<!ENTITY e "1">]>'), 'DOCTYPE'],
    [cimXml(cimBlock(QUARTERS, ['&e;'])), 'undefined entity'],
    [cimXml(cimBlock(QUARTERS, ['1'])).slice(0, -20), 'not well-formed'],
  ])('refuses %#', (text, cause) => expect(read(text)).rejects.toThrow(cause));
});

describe('UTILTS E66', () => {
  test('takes the offset, the period and the qualities', async () => {
    const { values, readings } = await read(e66(FOUR));
    expect(values).toEqual(FOUR_READ);
    expect(readings[0]).toMatchObject({ point: '735999100000000010', registeredAtMs: Date.parse('2025-01-14T04:00Z') });
  });

  test.each([
    [{ type: 'CAV+E18::260', unit: 'MEA+AAZ++MWH' }, 'activeExport 2025-01-12T23:00/60 1500000'],
    [{ unit: 'MEA+AAZ++K3', offset: 'DTM+735:?+0000:406' }, 'reactiveImport 2025-01-13T00:00/60 1500'],
  ])('%j', async (head, value) => {
    expect((await read(e66(['QTY+136:1,5'], { ...head, resolution: 'DTM+354:1:805' }))).values).toEqual([value]);
  });

  test.each([
    ['8716867000030', 'KWH', 'E18', 'activeExport'],
    ['8716867000047', 'K3', 'E18', 'reactiveExport'],
    ['8716867000139', 'K3', 'E17', 'reactiveExport'],
    ['8716867000115', 'KVR', 'E17', 'reactiveExport'],
    ['8716867000146', 'K3', 'E18', 'reactiveImport'],
    ['8716867000146', 'K3', 'E20', 'reactiveImport'],
  ])('the product %s in %s at a point of type %s is %s', async (code, unit, type, channel) => {
    const head = { product: `LIN+++${code}:::9`, unit: `MEA+AAZ++${unit}`, type: `CAV+${type}::260` };
    const { values } = await read(e66(['QTY+136:3'], { ...head, resolution: 'DTM+354:1:805' }));
    expect(values).toEqual([`${channel} 2025-01-12T23:00/60 3000`]);
  });

  test('a request for an acknowledgement is not the test flag', async () => {
    expect((await read(e66(FOUR, { unb: `${UNB}++23-DDQ-E66-T++1` }))).values).toEqual(FOUR_READ);
  });

  test('a register read at a change of meters does not keep the values out', async () => {
    const { values, interpretation } = await read(e66(["QTY+220:10'DTM+597:202501130037:203", ...FOUR]));
    expect(values).toEqual(FOUR_READ);
    expect(interpretation.leftOut).toContain('registers read between the intervals');
  });

  test('takes registers, and the marks that UNA gives', async () => {
    const text = e66(["RFF+MG:M-1'QTY+220:10'DTM+597:202501130000:203", "QTY+220:12'DTM+597:202501130015:203"]);
    expect((await read(text.replaceAll("'", '~'), { constant: 40 })).values).toEqual([
      'activeImport 2025-01-12T23:00/15 80000',
    ]);
  });

  test.each([
    [e66(FOUR.slice(1)), 'point 735999100000000010: has 3 values for a period of 4 intervals'],
    [e66(FOUR, { resolution: 'DTM+354:1:802' }), 'point 735999100000000010: daily or monthly values'],
    [e66(FOUR, { type: 'CAV+E20::260' }), 'give --channel'],
    [e66(FOUR, { offset: '' }), 'DTM+735'],
    [e66(FOUR, { bgm: 'BGM+S02::260+M1+9' }), 'not E66'],
    [e66(FOUR, { unb: `${UNB}++23-DDQ-E66-T++1++1` }), 'segment 1: the interchange is marked as a test'],
    [e66(FOUR, { market: 'MKS+27+E02::260' }), 'segment 5: the message is for gas'],
    [e66(FOUR, { market: 'MKS+99+E02::260' }), 'the market "99", not electricity'],
    [e66(FOUR, { product: 'LIN+++5410000100016:::9' }), '"5410000100016" in LIN is not known as electric'],
    [e66(FOUR, { product: 'LIN+++8716867000139:::9' }), 'is reactive, but the unit KWH is active'],
    [e66(FOUR, { product: "LIN+++8716867000139:::9'LIN+++8716867000146:::9" }), 'has two products'],
    [e66(FOUR).replace('8+56', '8+99'), 'the quality "99"'],
    [e66(FOUR).replace(/UNT[^]*/, ''), 'ends without UNT'],
  ])('refuses %#', (text, cause) => expect(read(text)).rejects.toThrow(cause));
});

test.each([message({ channels: { activeImport: [1.5] } }), e66(FOUR), cimXml(cimBlock(QUARTERS, ['1.5']))])(
  'a record is read as a file is: %#',
  async (text) => {
    expect(valuesIn(await readPayload(Buffer.from(text), NOW))).toEqual((await read(text)).values);
  },
);

describe('quadrants of reactive energy', () => {
  const block = (direction: number, values: string[]) =>
    cimBlock(`0.0.2.4.${direction}.1.12.0.0.0.0.0.0.0.0.3.73.0`, values);

  test('are summed in pairs, with the weaker quality, where both have a value', async () => {
    const { values } = await read(
      cimXml(block(15, ['1', '2', '3']), block(16, ['0.5', '1 3.8.0']), block(17, ['4']), block(18, ['5'])),
    );
    expect(values).toEqual([
      'reactiveExport 2025-01-12T23:00/15 9000',
      'reactiveImport 2025-01-12T23:00/15 1500',
      'reactiveImport 2025-01-12T23:15/15 3000 estimated',
    ]);
  });

  test('give way to their sum, and only the first and fourth count alone', async () => {
    expect(
      (await read(cimXml(block(15, ['1']), block(1, ['7']), block(18, ['5'])))).values.map((value) => value.slice(-4)),
    ).toEqual(['5000', '7000']);
    await expect(read(cimXml(block(16, ['1'])))).rejects.toThrow(
      'quadrant 2 of reactiveImport, which counts only together with the other',
    );
  });
});

describe('the rarer codes of UTILTS', () => {
  test('E30, GWH and the quality 113', async () => {
    const head = { bgm: 'BGM+E30::260+M1+9+AB', unit: 'MEA+AAZ++GWH', resolution: 'DTM+354:60:806' };
    const { values, interpretation } = await read(e66(["QTY+136:0.002'STS+8+113"], head));
    expect([interpretation.format, values]).toEqual([
      'Ediel UTILTS E30',
      ['activeImport 2025-01-12T23:00/60 2000000 estimated'],
    ]);
  });

  test('a lone register without a resolution, of a meter that is named by its serial number', async () => {
    const { readings } = await read(
      e66(["RFF+SE:7359992890'QTY+220:1253'DTM+597:202501130000:203"], { resolution: '', period: '' }),
    );
    expect(readings).toMatchObject([
      { meterId: '7359992890', startMs: Date.parse('2025-01-12T23:00Z'), dials: { activeImport: [1_253_000] } },
    ]);
  });
});
