import { grouped, quoted, unique, ValidationError } from '#basics';
import type { Content } from '#tables/rules';
import type { Interpretation, ReadContext } from '../reader';
import { assemble } from '../series/assemble';
import { setLengths } from '../series/resolution';
import { type Sample, SampleBuffer } from '../series/sample-buffer';
import { clockOf, putInOrder, toInstants } from './clock';
import { Columns } from './columns';
import { expectEnergy } from './hidden-counters';
import type { Subject } from './layout';
import { loneRateWarning, type Series } from './rates';
import { RowReader } from './rows';
import { TimedRows } from './timed-rows';
import { columnsRead, openTable, type TimedTable, timesRead } from './timed-table';
import { namesValues, pointIn } from './words';

const READINGS: Subject = { name: 'readings', plainHeader: 'activeImport', namesValues };

function describe({ point, kind: { channel, measure, constant = 1 }, unit, rates }: Series): string {
  const name = channel.startsWith('reactive') ? unit.name.replace('W', 'VAr') : unit.name;
  const measures = { energy: name, power: `mean ${name}`, register: `a register in ${name}, times ${constant}` };
  return `${rates ? 'one of the summed rates of ' : ''}${channel}${point ? ` at ${point}` : ''}, ${measures[measure]}`;
}

function interpretationOf(
  table: TimedTable,
  columns: Columns,
  reader: RowReader,
): Record<'columns' | 'leftOut', string[]> {
  const { roles, first } = table.layout;
  const series = [...columns.seen.values()].filter(
    ({ kind }) => kind.measure !== 'register' || !reader.skippedRegisters,
  );
  const areRegisters = !table.hasEnds && series.every(({ kind }) => kind.measure === 'register');
  const units = [...columns.unitColumns.values()].filter((column) => column !== roles.unit);
  const { columns: read, leftOut } = columnsRead(table, [
    ...timesRead(table, areRegisters ? 'time of reading' : undefined),
    ...Object.entries(roles).map(([role, column]) => [column, role] as const),
    ...units.map((column) => [column, 'unit'] as const),
    ...series.flatMap((each) => (each.rates?.parts ?? [each]).map(({ column }) => [column, describe(each)] as const)),
  ]);
  if (reader.emptyValues > 0)
    leftOut.push(`values that are empty or marked as missing: ${grouped(reader.emptyValues)}`);
  if (table.flags.given.point && first.cells[roles.point ?? -1]) leftOut.push('--point, where a row names its own');
  return { columns: read, leftOut };
}

function* doubtsAbout(table: TimedTable, rows: TimedRows, columns: Columns): Generator<string | undefined> {
  const { layout, flags, hasEnds } = table;
  yield loneRateWarning(table);
  const [named] = unique(layout.values.flatMap((column) => pointIn(layout.names[column] ?? '') ?? []));
  if (named && !columns.namePoints && named !== flags.given.point)
    yield `the header names the point ${named}, but --point says ${quoted(flags.given.point)}`;
  const hasIntervals = [...columns.seen.values()].some(({ kind }) => kind.measure !== 'register');
  if (rows.fallsShort && hasIntervals && !hasEnds && !layout.stamp && !flags.given.stamp)
    yield 'every time is just short of the next interval, and is read as its start: if they are ends, give --stamp end';
}

export async function readTable(content: Content, context: ReadContext): Promise<Interpretation> {
  const { flags, warnings, nowMs, scratch } = context;
  const table = await openTable(content, READINGS, flags);
  const [rows, columns, samples] = [new TimedRows(table), new Columns(table), new SampleBuffer(scratch)];
  const reader = new RowReader(table, rows, columns, samples, nowMs);
  await rows.forEach((row, interval) => reader.read(row, interval));
  if (reader.skippedRegisters && samples.points === 0)
    throw new ValidationError(
      'ambiguous',
      'its registers may have been read at either end of their rows: give --stamp start or --stamp end',
      ['stamp'],
    );

  const orderAndMeasure = (series: Sample[]): Sample[] => {
    if (rows.hasLocalTimes) putInOrder(series, table);
    setLengths(series);
    return series;
  };
  function* everySeries(): Generator<Sample[]> {
    for (const [, all] of samples.series()) yield* all.map(orderAndMeasure);
  }
  const clock = rows.hasLocalTimes ? clockOf(table, everySeries, warnings) : undefined;
  const prepare = (series: Sample[]): void => {
    orderAndMeasure(series);
    if (clock) toInstants(series, clock.zone, rows.leftOut);
    if (series[0]?.kind.measure === 'energy' && !flags.given.measure) expectEnergy(series, warnings);
  };
  await assemble(samples, context, { placeName: 'row', leftOut: rows.leftOut, prepare });
  for (const doubt of doubtsAbout(table, rows, columns)) if (doubt) warnings.add(doubt);
  const { columns: read, leftOut } = interpretationOf(table, columns, reader);
  return {
    format: table.sheet.format,
    columns: read,
    clock: clock?.text ?? 'the offset of each time',
    leftOut: [...leftOut, ...rows.leftOut],
  };
}
