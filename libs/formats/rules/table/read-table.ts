import { grouped, quoted } from '#basics';
import {
  type Content,
  dateIn,
  type DateOrder,
  DateOrderProof,
  findTable,
  isUnmistakable,
  NumberReader,
  type Sheet,
  splitRange,
  zoneIn,
} from '#tables/rules';
import type { Interpretation, ReadContext } from '../reader';
import { assemble } from '../series/assemble';
import { setLengths } from '../series/resolution';
import { type Sample, SampleBuffer } from '../series/sample-buffer';
import { ClockProof, putInOrder, toInstants } from './clock';
import type { Series } from './columns';
import { type Layout, layoutOf } from './layout';
import { type RowContext, RowReader, stampsMayBeEnds, timeText } from './rows';
import { isNordic } from './words';

async function dateOrderOf(sheet: Sheet, { time: [column], first }: Layout): Promise<DateOrder> {
  const date = dateIn(first.cells[column] ?? '');
  if (date === undefined || isUnmistakable(date)) return 'dmy';
  const proof = new DateOrderProof();
  for await (const rows of sheet.rows()) {
    for (const { number, cells } of rows) {
      const order = number < first.number ? undefined : proof.see(cells[column] ?? '', number);
      if (order) return order;
    }
  }
  return proof.conclude(true, 'give --date-order dmy or --date-order mdy');
}

function orderAndMeasure(series: Sample[], { stamp, options, hasEnds }: RowContext): void {
  const closing = putInOrder(series);
  if (closing && stamp === 'start' && !options.stamp && !hasEnds && closing.kind.measure !== 'register') {
    throw stampsMayBeEnds('midnight closes its day, which').at(`row ${closing.place}`);
  }
  setLengths(series);
}

function zoneOf(samples: SampleBuffer, table: RowContext): [zone: string, why: string] {
  const { layout, options } = table;
  // A title with a year is ignored, since its zone may belong to one time only, such as when the file was made.
  const titles = layout.titles.map(({ cells }) => cells.join(' ')).filter((title) => !/\d{4}/.test(title));
  const named = [...layout.time.map((column) => layout.names[column ?? -1] ?? ''), ...titles].map(zoneIn).find(Boolean);
  if (options.timeZone) return [options.timeZone, 'as --time-zone says'];
  if (named) return [named, 'as the header or a title says'];
  const proof = new ClockProof();
  for (const [, all] of samples.series()) {
    for (const series of all) {
      orderAndMeasure(series, table);
      proof.see(series);
    }
  }
  return proof.conclude();
}

function describe({ kind: { channel, measure, constant = 1 }, unit }: Series): string {
  const name = channel.startsWith('reactive') ? unit.name.replace('W', 'VAr') : unit.name;
  const measures = { energy: name, power: `mean ${name}`, register: `a register in ${name}, times ${constant}` };
  return `${channel}, ${measures[measure]}`;
}

function interpretationOf(reader: RowReader, table: RowContext): Required<Pick<Interpretation, 'columns' | 'leftOut'>> {
  const { layout, options, stamp, hasEnds } = table;
  const { names, time, end = [], roles, titles } = layout;
  const date = dateIn(layout.first.cells[time[0]] ?? '') ?? '';
  const dates = isUnmistakable(date) ? '' : `, ${table.order === 'dmy' ? 'day' : 'month'} first`;
  const series = [...reader.series.values()].filter(({ kind }) => kind.measure !== 'register' || !hasEnds);
  const edge = series.every(({ kind }) => kind.measure === 'register') ? 'time of reading' : `${stamp} of the interval`;
  const used = [
    ...time.map((column) => [column, edge + dates] as const),
    ...end.map((column) => [column, 'end of the interval'] as const),
    ...Object.entries(roles).map(([role, column]) => [column, role] as const),
    ...series.map((each) => [each.column, describe(each)] as const),
  ];
  const unused = names.filter((name, index) => name && !used.some(([column]) => column === index));
  return {
    columns: used.map(([column, meaning]) => `${quoted(names[column ?? -1])}: ${meaning}`),
    leftOut: [
      ...(titles.length > 0 ? [`the rows above the header, which is row ${layout.header.number}`] : []),
      ...unused.slice(0, 30).map((name) => `the column ${quoted(name)}`),
      ...(reader.emptyValues > 0 ? [`values that are empty or marked as missing: ${grouped(reader.emptyValues)}`] : []),
      ...(options.point && layout.first.cells[roles.point ?? -1] ? ['--point, where a row names its own'] : []),
      ...reader.leftOut,
    ],
  };
}

export async function readTable(content: Content, context: ReadContext): Promise<Interpretation> {
  const { options, nowMs, scratch } = context;
  const { sheet, layout, otherSheets } = await findTable(content, (head) => layoutOf(head, options), options.sheet);
  const hasEnds = layout.end !== undefined || splitRange(timeText(layout.first.cells, layout.time)).length > 1;
  const table: RowContext = {
    layout,
    options,
    nowMs,
    hasEnds,
    stamp: hasEnds ? 'start' : (options.stamp ?? layout.stamp ?? 'start'),
    order: options.dateOrder ?? (await dateOrderOf(sheet, layout)),
    numbers: new NumberReader(sheet, options.decimal, layout.names.some(isNordic)),
  };
  const samples = new SampleBuffer(scratch);
  const reader = new RowReader(table, samples);
  for await (const rows of sheet.rows()) for (const row of rows) reader.read(row);
  reader.finish();
  table.numbers.finish();

  const [zone, why] = reader.hasLocalTimes ? zoneOf(samples, table) : [];
  const prepare = (series: Sample[]): void => {
    if (!zone) {
      setLengths(series);
      return;
    }
    orderAndMeasure(series, table);
    toInstants(series, zone);
  };
  await assemble(samples, context, { placeName: 'row', leftOut: reader.leftOut, prepare });
  const { columns, leftOut } = interpretationOf(reader, table);
  return {
    format: sheet.format,
    columns,
    clock: zone ? `${zone === 'normal' ? 'normal time (UTC+1)' : zone}, ${why ?? ''}` : 'the offset of each time',
    leftOut: [...otherSheets.map(({ name }) => `the sheet ${quoted(name)}`), ...leftOut],
  };
}
