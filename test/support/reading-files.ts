import { crc32, deflateRawSync } from 'node:zlib';
import { instantText } from '#calendar';
import type { ReadOptions } from '#formats';
import type { Reading } from '#metering';
import { readFile } from '../../libs/formats/rules/read-file';

export const NOW = Date.parse('2026-06-01T00:00:00Z');

/** Each value as `channel start/minutes Wh`, with its quality if it was not measured. */
export function valuesIn(readings: readonly Reading[]) {
  return readings
    .flatMap(({ startMs, minutes, quality, wh }) =>
      Object.entries(wh).flatMap(([channel, values]) =>
        values.flatMap((value, index) => {
          const start = instantText(startMs + index * minutes * 60_000).slice(0, 16);
          return value === null
            ? []
            : `${channel} ${start}/${minutes} ${value}${quality === 'measured' ? '' : ` ${quality}`}`;
        }),
      ),
    )
    .sort();
}

/** Reads a file's content for the point P. After the first, its chunks are small, so that they cut through everything. */
export async function read(content: string | Buffer, options: ReadOptions = {}) {
  const bytes = Buffer.from(content);
  const chunks = [bytes.subarray(0, 500)];
  const size = bytes.length > 100_000 ? 1 << 18 : 37;
  for (let at = 500; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const [readings, derived] = [[], []] as [Reading[], Reading[]];
  const context = { options: { point: 'P', ...options }, nowMs: NOW };
  const interpretation = await readFile(() => chunks, {
    ...context,
    emit: (reading) => readings.push(reading),
    tally: (reading) => derived.push(reading),
  });
  return { interpretation, readings, values: valuesIn([...readings, ...derived]) };
}

export function zipOf(files: Record<string, string>) {
  const [parts, directory] = [[] as Buffer[], [] as Buffer[]];
  for (const [name, text] of Object.entries(files)) {
    const packed = deflateRawSync(text);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(crc32(text), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(Buffer.byteLength(text), 18);
    shared.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(Buffer.concat(parts).length, 10);
    parts.push(Buffer.from('PK\x03\x04'), shared, Buffer.from(name), packed);
    directory.push(Buffer.from('PK\x01\x02\0\0'), shared, place, Buffer.from(name));
  }
  const end = Buffer.alloc(18);
  end.writeUInt16LE(Object.keys(files).length, 6);
  end.writeUInt32LE(Buffer.concat(directory).length, 8);
  end.writeUInt32LE(Buffer.concat(parts).length, 12);
  return Buffer.concat([...parts, ...directory, Buffer.from('PK\x05\x06'), end]);
}

type Cell = string | number | { days: number };

/** The parts of a workbook. A cell with `days` has a date's format. */
export function workbookParts(sheets: Record<string, Cell[][]>, properties = '') {
  const strings: string[] = [];
  const cell = (value: Cell) =>
    typeof value === 'string'
      ? `<c t="s"><v>${strings.push(`<si><t>${value}</t></si>`) - 1}</v></c>`
      : `<c s="${typeof value === 'number' ? 0 : 1}"><v>${typeof value === 'number' ? value : value.days}</v></c>`;
  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, index) => [
    `xl/${index}.xml`,
    `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')}</sheetData></worksheet>`,
  ]);
  return {
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/>${names.map((name, index) => `<sheet name="${name}" r:id="r${index}"/>`).join('')}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<R>${names.map((_, index) => `<Relationship Id="r${index}" Target="${index}.xml"/>`).join('')}</R>`,
    'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>`,
    'xl/styles.xml':
      '<s><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></s>',
  };
}

/** An interchange with one transaction for the first hour of 13 January 2025. */
export function e66(values: string[], head: Record<string, string> = {}) {
  const segments = {
    unb: 'UNB+UNOC:3+11111:ZZ+22222:ZZ+250114:0600+R1',
    unh: 'UNH+1+UTILTS:D:02B:UN:E5SE5A',
    bgm: 'BGM+E66::260+M1+9+AB',
    offset: 'DTM+735:?+0100:406',
    market: 'MKS+23+E02::260',
    ide: 'IDE+24+T1',
    point: 'LOC+172+735999100000000010::9',
    product: '',
    period: 'DTM+324:202501130000202501130100:719',
    registered: 'DTM+597:202501140500:203',
    resolution: 'DTM+354:15:806',
    unit: 'MEA+AAZ++KWH',
    cci: 'CCI+++E12::260',
    type: 'CAV+E17::260',
    ...head,
  };
  const body = [...Object.values(segments), ...values.map((value, index) => `SEQ++${index + 1}'${value}`)];
  return `UNA:+.? '${[...body, 'UNT+22+1', 'UNZ+1+R1'].filter(Boolean).join("'\n")}'`;
}

export const QUARTERS = '0.0.2.4.1.1.12.0.0.0.0.0.0.0.0.3.72.0';

/** A block of values whose quarter hours end from 00:15 on 13 January 2025. Each may have qualities after spaces. */
export function cimBlock(type: string, values: string[]) {
  const readings = values.map((written, index) => {
    const [value, ...codes] = written.split(' ');
    const end = instantText(Date.parse('2025-01-13T00:15:00+01:00') + index * 900_000);
    const qualities = codes
      .map((code) => `<m:ReadingQualities><m:ReadingQualityType ref="${code}"/></m:ReadingQualities>`)
      .join('');
    return `<m:IntervalReadings><m:timeStamp>${end}</m:timeStamp><m:value>${value}</m:value>${qualities}</m:IntervalReadings>\n`;
  });
  return `<m:IntervalBlocks>${readings.join('')}<m:ReadingType ref="${type}"/></m:IntervalBlocks>`;
}

export function cimXml(...blocks: string[]) {
  return `<?xml version="1.0"?>
<EventMessage xmlns:m="http://iec.ch/TC57/2011/MeterReadings#"><Header><Timestamp>2025-01-14T04:00:00Z</Timestamp></Header>
<Payload><m:MeterReadings><m:MeterReading>${blocks.join('')}<m:Meter><m:mRID>M-1</m:mRID></m:Meter>
<m:UsagePoint><m:Names><m:name>735999100000000010</m:name></m:Names></m:UsagePoint></m:MeterReading></m:MeterReadings></Payload></EventMessage>`;
}
