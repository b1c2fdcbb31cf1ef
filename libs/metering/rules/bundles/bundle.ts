/** Many brief deliveries, written so that what they have in common stands once. Nothing is lost by it. */
import { present } from '#basics';
import { MINUTE_MS } from '#calendar';
import { channelsOf, lengthOf, type PerChannel, type Reading, type ReceivedReading } from '../reading';
import { type Column, fromColumn, toColumn } from './columns';

type Lists = Reading['wh'];

/** The deliveries of a bundle that differ only in their numbers. */
interface Series extends Pick<Reading, 'minutes' | 'quality' | 'meterId' | 'constant'> {
  readonly count: number;
  /** Their places in the bundle. */
  readonly items: Column;
  /** How their ids begin, such as `kafka:TOPIC`. */
  readonly source: string;
  /** The numbers that follow in their ids, such as the partition, the offset and the timestamp. */
  readonly ids: readonly Column[];
  readonly startMs: Column;
  /** It is left out if it is the last number of the id. */
  readonly registeredAtMs?: Column;
  /** Their lists, joined. All are equally long. */
  readonly wh: Lists;
  readonly dials?: Lists;
  /** The joined dials of the channels in which all are whole numbers. Each is written as the rise from the one before. */
  readonly rises?: PerChannel<readonly number[]>;
}

export interface Bundle {
  readonly count: number;
  readonly series: readonly Series[];
}

/** An hour of the finest resolution. */
const MAX_BRIEF_VALUES = 12;
/** Two days of quarters. A value that is looked for is then found without reading many others. */
export const MAX_BUNDLED = 200;

const MAX_ID_NUMBERS = 4;

/** Whether it takes less room than an event of its own would. Elnota's own estimates are never bundled. */
export function isBrief(reading: ReceivedReading): boolean {
  return lengthOf(reading) <= MAX_BRIEF_VALUES && reading.method === undefined;
}

interface Item {
  readonly data: ReceivedReading;
  readonly item: number;
  readonly source: string;
  readonly numbers: readonly number[];
}

/** The id's last fields are taken as numbers for as long as they would be written the same way again. */
function itemOf(data: ReceivedReading, item: number): Item {
  const numbers: number[] = [];
  let source = data.delivery;
  for (let at; numbers.length < MAX_ID_NUMBERS && (at = source.lastIndexOf(':')) >= 0; source = source.slice(0, at)) {
    const field = source.slice(at + 1);
    if (!/^(0|[1-9]\d{0,14})$/.test(field)) break;
    numbers.unshift(Number(field));
  }
  return { data, item, source, numbers };
}

function areEquallyLong(a: Lists = {}, b: Lists = {}): boolean {
  return (
    a.activeImport?.length === b.activeImport?.length &&
    a.activeExport?.length === b.activeExport?.length &&
    a.reactiveImport?.length === b.reactiveImport?.length &&
    a.reactiveExport?.length === b.reactiveExport?.length
  );
}

function areAlike({ data: a, source, numbers }: Item, other: Item): boolean {
  const { data: b } = other;
  const haveSameHeading =
    a.minutes === b.minutes && a.quality === b.quality && a.meterId === b.meterId && a.constant === b.constant;
  const haveSameForm = source === other.source && numbers.length === other.numbers.length;
  return haveSameHeading && haveSameForm && areEquallyLong(a.wh, b.wh) && areEquallyLong(a.dials, b.dials);
}

function joined(all: readonly Lists[]): Lists {
  const lists: Lists = {};
  for (const [channel] of channelsOf(all[0] ?? {})) {
    const list: (number | null)[] = (lists[channel] = []);
    for (const own of all) for (const value of own[channel] ?? []) list.push(value);
  }
  return lists;
}

function seriesOf(items: readonly Item[]): Series {
  const { data, source, numbers } = present(items[0], 'a delivery');
  const column = (of: (item: Item) => number): Column => toColumn(items.map(of));
  const hasOwnTimes = items.some((one) => one.data.registeredAtMs !== one.numbers.at(-1));
  let [dials, rises]: [Series['dials'], Series['rises']] = [undefined, undefined];
  for (const [channel, list] of channelsOf(joined(items.map((one) => one.data.dials ?? {})))) {
    if (!list.every((dial): dial is number => Number.isInteger(dial))) (dials ??= {})[channel] = list;
    else (rises ??= {})[channel] = list.map((dial, index) => dial - (list[index - 1] ?? 0));
  }
  return {
    count: items.length,
    items: column(({ item }) => item),
    source,
    ids: numbers.map((_, index) => column((one) => one.numbers[index] as number)),
    startMs: column((one) => one.data.startMs),
    registeredAtMs: hasOwnTimes ? column((one) => one.data.registeredAtMs) : undefined,
    minutes: data.minutes,
    quality: data.quality,
    meterId: data.meterId,
    constant: data.constant,
    wh: joined(items.map((one) => one.data.wh)),
    dials,
    rises,
  };
}

export function bundled(deliveries: readonly ReceivedReading[]): Bundle {
  const groups: Item[][] = [];
  for (const item of deliveries.map(itemOf))
    if (!groups.findLast(([first]) => first && areAlike(first, item))?.push(item)) groups.push([item]);
  return { count: deliveries.length, series: groups.map(seriesOf) };
}

function dialsOf({ dials, rises }: Series): Lists | undefined {
  if (!rises) return dials;
  const all = { ...dials };
  for (const [channel, list] of channelsOf(rises)) {
    let dial = 0;
    all[channel] = list.map((rise) => (dial += rise));
  }
  return all;
}

/** Gives each delivery's part of the joined lists. */
function dividing(lists: Lists, count: number): (index: number) => Lists {
  const channels = channelsOf(lists);
  return (index) => {
    const own: Lists = {};
    for (const [channel, list] of channels) {
      const length = list.length / count;
      own[channel] = length === 1 ? [list[index] as number | null] : list.slice(index * length, (index + 1) * length);
    }
    return own;
  };
}

export function unbundled(bundle: Bundle): ReceivedReading[] {
  const deliveries = new Array<ReceivedReading>(bundle.count);
  for (const series of bundle.series) {
    const { count, source, minutes, quality, meterId, constant } = series;
    const [ids, starts] = [series.ids.map((column) => fromColumn(column, count)), fromColumn(series.startMs, count)];
    const times = series.registeredAtMs ? fromColumn(series.registeredAtMs, count) : (ids.at(-1) ?? []);
    const dials = dialsOf(series);
    const [whAt, dialsAt] = [dividing(series.wh, count), dials && dividing(dials, count)];
    fromColumn(series.items, count).forEach((item, index) => {
      let delivery = source;
      for (const numbers of ids) delivery += `:${numbers[index]}`;
      const [startMs, registeredAtMs] = [starts[index] as number, times[index] as number];
      const [wh, own] = [whAt(index), dialsAt?.(index)];
      deliveries[item] = { delivery, registeredAtMs, startMs, minutes, quality, meterId, wh, dials: own, constant };
    });
  }
  return deliveries;
}

/**
 * Each series as one long reading, which is far less to work with. That is possible if every series has one value or register
 * for each interval in turn. The readings have the right values, but no id or time of registration.
 */
export function asLongReadings({ series }: Bundle): ReceivedReading[] | undefined {
  const readings = series.flatMap((one) => {
    const { count, source: delivery, minutes, quality, meterId, constant, wh } = one;
    const [[startMs = 0, stepMs = 0], dials] = [one.startMs, dialsOf(one)];
    const reading = { delivery, registeredAtMs: 0, startMs, minutes, quality, meterId, wh, dials, constant };
    const isUnbroken =
      count === 1 || (one.startMs.length === 2 && stepMs === minutes * MINUTE_MS && lengthOf(reading) === count);
    return isUnbroken ? reading : [];
  });
  return readings.length === series.length ? readings : undefined;
}
