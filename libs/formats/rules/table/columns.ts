/** What a column's values are: from their own cells, the header, the cells beside them, the titles and the flags. */
import { parse, quoted, unique, ValidationError } from '#basics';
import { type Channel, CHANNELS, meterConstant } from '#metering/rules';
import { compact, readId, splitUnit, type Unit, unitOf } from '#tables/rules';
import { SHORTEST_DAY_MINUTES } from '../series/resolution';
import type { Measure, SeriesKind } from '../series/sample-buffer';
import { fromTitles } from './layout';
import { oneOfEach, type Series } from './rates';
import type { TimedTable } from './timed-table';
import { meaningOf, namesOtherCommodity, pointIn, qualityOf, type Role } from './words';

export type { Series };

/** The columns that describe a row's values. Rows that agree in them, and in their units, have the same series. */
const DESCRIBING: readonly Role[] = ['channel', 'unit', 'quality', 'resolution', 'meter', 'constant'];

function minutesOf(cell: string): number {
  const word = compact(cell);
  const [, count, hours] = /^(?:pt)?(\d{1,4})(?:(h|hours?|timm?[a-z]*)|m|min[a-z]*)?$/.exec(word) ?? [];
  if (count) return Number(count) * (hours ? 60 : 1);
  if (/^(hour|timm?e|tunti)/.test(word)) return 60;
  if (/^(quarter|kvart|vartti)/.test(word)) return 15;
  if (/^(p\d+[dmy]$|da[ygi]|dygn|dogn|month|mana|mane)/.test(word)) return SHORTEST_DAY_MINUTES;
  throw new ValidationError('invalid', `the resolution must be such as PT15M or PT1H, not ${quoted(cell)}`);
}

export class Columns {
  /** The first series that each column was read as, and any that differ from it. */
  readonly seen = new Map<string, Series>();
  /** Whether the headers name the points. `--point` goes before them if they name only one. */
  readonly namePoints: boolean;
  /** For a column of values, the one after it if that holds units. */
  readonly unitColumns = new Map<number, number>();
  /** For a column with units in its cells, the first of them. It stands for the cells that have none. */
  private readonly firstUnits = new Map<number, string>();
  private readonly describing: number[];
  private readonly known = new Map<string, Series[]>();

  constructor(private readonly table: TimedTable) {
    const { names, roles, values, sample } = table.layout;
    for (const column of values) {
      const unit = sample.map(({ cells }) => splitUnit(cells[column] ?? '')[1]).find(Boolean);
      if (unit) this.firstUnits.set(column, unit);
      if (sample.some(({ cells }) => unitOf(cells[column + 1] ?? ''))) this.unitColumns.set(column, column + 1);
    }
    this.describing = [...DESCRIBING.flatMap((role) => roles[role] ?? []), ...this.unitColumns.values()];
    const points = unique(values.flatMap((column) => pointIn(names[column] ?? '') ?? []));
    this.namePoints = points.length > (table.flags.given.point === undefined ? 0 : 1);
  }

  /** The series that a row holds values of. */
  seriesOf(cells: readonly string[]): Series[] {
    let key = '';
    for (const column of this.describing) key += `${cells[column] ?? ''}\n`;
    for (const column of this.table.layout.values)
      key += splitUnit(cells[column] ?? '')[1]?.concat(`${column}\n`) ?? '';
    let all = this.known.get(key);
    if (all) return all;
    if (this.known.size >= 200_000) this.known.clear();
    this.known.set(key, (all = this.workOut(cells)));
    for (const series of all) this.seen.set(`${series.column} ${series.kind.channel} ${series.unit.name}`, series);
    return all;
  }

  private workOut(cells: readonly string[]): Series[] {
    const { names, roles, values } = this.table.layout;
    const beside = cells[roles.channel ?? -1] ?? '';
    if (namesOtherCommodity(beside)) throw new ValidationError('unsupported', `${quoted(beside)} is not electricity`);
    const all = values.flatMap((column) => this.seriesIn(column, cells) ?? []);
    if (all.length > 0)
      return oneOfEach(
        all.map((series) => this.measured(series, all, cells)),
        this.table,
      );
    const cause = `${quoted(beside || (names[values[0] ?? 0] ?? ''))} names no channel that fits: give --channel, one of ${CHANNELS.join(', ')}`;
    throw new ValidationError('missing', cause, ['channel']);
  }

  /** The unit that the row itself gives a column. One for the whole row yields to the headers if there are several. */
  private ownUnit(column: number, cells: readonly string[]): Unit | undefined {
    const { names, roles, values } = this.table.layout;
    const inCell = unitOf(splitUnit(cells[column] ?? '')[1] ?? '');
    const written = cells[this.unitColumns.get(column) ?? roles.unit ?? -1] ?? '';
    const [inRow, inHeader] = [unitOf(written), meaningOf(names[column] ?? '').unit];
    if (written && !inRow)
      throw new ValidationError('unsupported', `${quoted(written)} is not a unit of electric energy or power`);
    const stated = inHeader && values.length > 1 ? inHeader : (inRow ?? inHeader);
    return (
      inCell ?? stated ?? meaningOf(cells[roles.channel ?? -1] ?? '').unit ?? unitOf(this.firstUnits.get(column) ?? '')
    );
  }

  private unitOfTable(name: string, beside: string): Unit {
    const { layout, flags } = this.table;
    const isPlain = CHANNELS.some((channel) => [name, beside].some((text) => compact(text) === compact(channel)));
    const unit = unitOf(fromTitles(layout, 'unit') ?? '') ?? unitOf(flags.use('unit') ?? (isPlain ? 'kWh' : ''));
    if (unit) return unit;
    throw new ValidationError('missing', `the column ${quoted(name)} names no unit: give --unit, such as --unit kWh`, [
      'unit',
    ]);
  }

  /** As the file itself describes it. */
  private seriesIn(column: number, cells: readonly string[]): Series | undefined {
    const { layout, flags, stamp } = this.table;
    const cell = (role: Role): string => cells[layout.roles[role] ?? -1] ?? '';
    const name = layout.names[column] ?? '';
    const [header, beside] = [meaningOf(name), meaningOf(cell('channel'))];
    const direction = beside.direction ?? header.direction;
    if (!direction && !flags.given.channel) return undefined;
    const own = this.ownUnit(column, cells);
    const unit = own ?? this.unitOfTable(name, cell('channel'));

    const isReactive = header.isReactive || beside.isReactive || (own?.isReactive ?? false);
    const named: Channel | undefined = direction && `${isReactive ? 'reactive' : 'active'}${direction}`;
    const channel = named ?? flags.use('channel');
    if (!channel || (isReactive && channel.startsWith('active'))) return undefined;

    const quality = qualityOf(cell('quality'));
    if (!quality) {
      const cause = `the quality must be measured, estimated, corrected or missing, not ${quoted(cell('quality'))}`;
      throw new ValidationError('invalid', cause);
    }
    const kind: SeriesKind = {
      channel,
      measure: unit.isPower ? 'power' : header.isRegister || beside.isRegister ? 'register' : 'energy',
      factor: unit.factor,
      quality: quality === 'missing' ? 'measured' : quality,
      stamp,
      meterId: cell('meter') ? readId(cell('meter')) : undefined,
    };
    const resolution = cell('resolution') || flags.use('resolution');
    const point = this.namePoints ? pointIn(name) : undefined;
    return {
      column,
      point,
      kind,
      unit,
      isMissing: quality === 'missing',
      minutes: resolution ? minutesOf(resolution) : 0,
    };
  }

  /** `--measure` decides, unless the channel has a column of each kind. A register has a constant, and no interval. */
  private measured(series: Series, all: readonly Series[], cells: readonly string[]): Series {
    const { layout, flags } = this.table;
    const { kind } = series;
    const isOfOtherKind = (other: Series): boolean =>
      other.point === series.point &&
      other.kind.channel === kind.channel &&
      other.kind.measure !== kind.measure &&
      other.kind.measure !== 'power';
    const measure: Measure =
      kind.measure === 'power' || all.some(isOfOtherKind) ? kind.measure : (flags.use('measure') ?? kind.measure);
    if (measure !== 'register') return { ...series, kind: { ...kind, measure } };
    const stated = cells[layout.roles.constant ?? -1] || fromTitles(layout, 'constant');
    const constant = stated ? parse(meterConstant, stated.replace(',', '.'), 'the constant') : flags.use('constant');
    return { ...series, kind: { ...kind, measure, stamp: 'start', constant } };
  }
}
