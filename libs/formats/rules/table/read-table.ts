import { grouped, quoted, ValidationError } from '#basics';
import {
  type Content,
  dateIn,
  type DateOrder,
  DateOrderProof,
  findTable,
  isUnmistakable,
  Numbers,
  type Sheet,
  splitRange,
} from '#tables/rules';
import type { Intake, Interpretation } from '../format';
import { assemble } from '../series/assemble';
import { setLengths } from '../series/resolution';
import { type Sample, SampleBuffer } from '../series/sample-buffer';
import { ClockProof, putInOrder, toInstants } from './clock';
import type { Series } from './kinds';
import { type Layout, layoutOf } from './layout';
import { RowReader, type RowSetting, timeText } from './rows';
import { isNordic, zoneIn } from './words';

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

function order(series: Sample[], { stamp, options, hasEnds }: RowSetting): void {
  const closing = putInOrder(series);
  if (closing && stamp === 'start' && !options.stamp && !hasEnds && closing.kind.measure !== 'register') {
    throw new ValidationError(
      'TODO',
      `row ${closing.place}: midnight closes its day, which suggests that times are the ends of their intervals: ` +
        'give --stamp end, or start',
    );
  }
  setLengths(series);
}

function zoneOf(shelf: SampleBuffer, setting: RowSetting): [zone: string, why: string] {
  const { layout, options } = setting;
  // A title with a year in it may give the clock of just that time, such as when the file was made.
  const titles = layout.titles.map(({ cells }) => cells.join(' ')).filter((title) => !/\d{4}/.test(title));
  const named = [...layout.time.map((column) => layout.names[column ?? -1] ?? ''), ...titles].map(zoneIn).find(Boolean);
  if (options.timeZone) return [options.timeZone, 'as --time-zone says'];
  if (named) return [named, 'as the header or a title says'];
  const proof = new ClockProof();
  for (const [, all] of shelf.series()) {
    for (const series of all) {
      order(series, setting);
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

function accountOf(reader: RowReader, setting: RowSetting): Required<Pick<Interpretation, 'columns' | 'leftOut'>> {
  const { layout, options, stamp, hasEnds } = setting;
  const { names, time, end = [], roles, titles } = layout;
  const date = dateIn(layout.first.cells[time[0]] ?? '') ?? '';
  const dates = isUnmistakable(date) ? '' : `, ${setting.order === 'dmy' ? 'day' : 'month'} first`;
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
      ...reader.leftOut.all,
    ],
  };
}

export async function readTable(content: Content, intake: Intake): Promise<Interpretation> {
  const { options, nowMs, scratch } = intake;
  const {
    sheet,
    header: layout,
    otherSheets,
  } = await findTable(content, (head) => layoutOf(head, options), options.sheet);
  const hasEnds = layout.end !== undefined || splitRange(timeText(layout.first.cells, layout.time)).length > 1;
  const setting: RowSetting = {
    layout,
    options,
    nowMs,
    hasEnds,
    stamp: hasEnds ? 'start' : (options.stamp ?? layout.stamp ?? 'start'),
    order: options.dateOrder ?? (await dateOrderOf(sheet, layout)),
    numbers: new Numbers(sheet, options.decimal, layout.names.some(isNordic)),
  };
  const shelf = new SampleBuffer(scratch);
  const reader = new RowReader(setting, shelf);
  for await (const rows of sheet.rows()) for (const row of rows) reader.read(row);
  reader.finish();
  setting.numbers.finish();

  const [zone, why] = reader.hasLocalTimes ? zoneOf(shelf, setting) : [];
  const prepare = (series: Sample[]): void => {
    if (!zone) {
      setLengths(series);
      return;
    }
    order(series, setting);
    toInstants(series, zone);
  };
  await assemble(shelf, intake, { places: 'row', leftOut: reader.leftOut, prepare });
  const { columns, leftOut } = accountOf(reader, setting);
  return {
    format: sheet.format,
    columns,
    clock: zone ? `${zone === 'normal' ? 'normal time (UTC+1)' : zone}, ${why ?? ''}` : 'the offset of each time',
    leftOut: [...otherSheets.map((name) => `the sheet ${quoted(name)}`), ...leftOut],
  };
}
