/** What a column's values are: from its header, the cells beside it, the titles and the options, in that order. */
import { parse, quoted, ValidationError } from '#basics';
import { type Channel, CHANNELS, meterConstant } from '#metering/rules';
import { compact, readId, type Unit, unitOf } from '#tables/rules';
import type { ReadOptions } from '../options';
import { SHORTEST_DAY_MINUTES } from '../series/resolution';
import type { SeriesKind } from '../series/sample-buffer';
import { fromTitles, type Layout } from './layout';
import { meaningOf, namesOtherCommodity, qualityOf, type Role } from './words';

/** The columns that describe a row's values. Rows that agree in them have the same series. */
export const DESCRIBING: readonly Role[] = ['channel', 'unit', 'quality', 'resolution', 'meter', 'constant'];

export interface Series {
  readonly column: number;
  readonly kind: SeriesKind;
  readonly unit: Unit;
  /** The row's quality says that the value is missing, whatever stands in the cell. */
  readonly isMissing: boolean;
  /** 0 if the row does not say. */
  readonly minutes: number;
}

export interface TableContext {
  readonly layout: Layout;
  readonly options: ReadOptions;
  readonly stamp: SeriesKind['stamp'];
}

function minutesOf(cell: string): number {
  const word = compact(cell);
  const [, count, hours] = /^(?:pt)?(\d{1,4})(?:(h|hours?|timm?[a-z]*)|m|min[a-z]*)?$/.exec(word) ?? [];
  if (count) return Number(count) * (hours ? 60 : 1);
  if (/^(hour|timm?e|tunti)/.test(word)) return 60;
  if (/^(quarter|kvart|vartti)/.test(word)) return 15;
  if (/^(p\d+[dmy]$|da[ygi]|dygn|dogn|month|mana|mane)/.test(word)) return SHORTEST_DAY_MINUTES;
  throw new ValidationError('invalid', `the resolution must be such as PT15M or PT1H, not ${quoted(cell)}`);
}

function seriesOf(column: number, cell: (role: Role) => string, table: TableContext): Series | undefined {
  const { layout, options, stamp } = table;
  const name = layout.names[column] ?? '';
  const [header, beside] = [meaningOf(name), meaningOf(cell('channel'))];
  const direction = beside.direction ?? header.direction;
  if (!direction && !options.channel) return undefined;

  const rowUnit = unitOf(cell('unit'));
  if (cell('unit') && !rowUnit)
    throw new ValidationError('unsupported', `${quoted(cell('unit'))} is not a unit of electric energy or power`);
  const isPlain = CHANNELS.some((channel) =>
    [name, cell('channel')].some((text) => compact(text) === compact(channel)),
  );
  const fallback = unitOf(fromTitles(layout, 'unit') ?? '') ?? unitOf(options.unit ?? (isPlain ? 'kWh' : ''));
  const own = header.unit && layout.values.length > 1 ? header.unit : (rowUnit ?? header.unit ?? beside.unit);
  const unit = own ?? fallback;
  if (!unit)
    throw new ValidationError('missing', `the column ${quoted(name)} names no unit: give --unit, such as --unit kWh`, [
      'unit',
    ]);

  const isReactive = header.isReactive || beside.isReactive || (own?.isReactive ?? false);
  const named: Channel | undefined = direction && `${isReactive ? 'reactive' : 'active'}${direction}`;
  const channel = named ?? options.channel;
  if (!channel || (isReactive && channel.startsWith('active'))) return undefined;

  const quality = qualityOf(cell('quality'));
  if (!quality) {
    const cause = `the quality must be measured, estimated, corrected or missing, not ${quoted(cell('quality'))}`;
    throw new ValidationError('invalid', cause);
  }
  const isRegister = (header.isRegister || beside.isRegister) && !unit.isPower;
  const constant = cell('constant') || fromTitles(layout, 'constant');
  const kind: SeriesKind = {
    channel,
    measure: isRegister ? 'register' : unit.isPower ? 'power' : 'energy',
    factor: unit.factor,
    quality: quality === 'missing' ? 'measured' : quality,
    stamp: isRegister ? 'start' : stamp,
    meterId: cell('meter') ? readId(cell('meter')) : undefined,
    constant:
      isRegister && constant ? parse(meterConstant, constant.replace(',', '.'), 'the constant') : options.constant,
  };
  const resolution = cell('resolution') || options.resolution;
  return { column, kind, unit, isMissing: quality === 'missing', minutes: resolution ? minutesOf(resolution) : 0 };
}

/** The series that a row holds values of, one for each column of readings. */
export function seriesOfRow(cells: readonly string[], table: TableContext): Series[] {
  const { names, roles, values } = table.layout;
  const cell = (role: Role): string => cells[roles[role] ?? -1] ?? '';
  if (namesOtherCommodity(cell('channel')))
    throw new ValidationError('unsupported', `${quoted(cell('channel'))} is not electricity`);
  const all = values.flatMap((column) => seriesOf(column, cell, table) ?? []);
  if (all.length === 0) {
    const name = cell('channel') || (names[values[0] ?? 0] ?? '');
    const cause = `${quoted(name)} names no channel that fits: give --channel, one of ${CHANNELS.join(', ')}`;
    throw new ValidationError('missing', cause, ['channel']);
  }
  for (const { column, kind } of all) {
    const twin = all.find(
      (other) => other.column > column && other.kind.channel === kind.channel && other.kind.measure === kind.measure,
    );
    if (twin) {
      const both = `${quoted(names[column])} and ${quoted(names[twin.column])}`;
      throw new ValidationError('ambiguous', `the columns ${both} are both ${kind.channel}: choose one with --column`, [
        'column',
      ]);
    }
  }
  return all;
}
