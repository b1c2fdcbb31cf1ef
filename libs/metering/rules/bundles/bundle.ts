/** Many brief deliveries, written so that what they have in common stands once. Nothing is lost by it. */
import { groupBy, present } from '#basics';
import type { ReceivedReading } from '../events';
import { CHANNELS, channelsOf, lengthOf, type PerChannel, type Reading } from '../reading';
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

const ID_NUMBERS = /(?::(?:0|[1-9]\d{0,14})){0,4}$/;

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

function itemOf(data: ReceivedReading, item: number): Item {
  const at = data.delivery.search(ID_NUMBERS);
  const numbers = data.delivery.slice(at).split(':').slice(1).map(Number);
  return { data, item, source: data.delivery.slice(0, at), numbers };
}

function kindOf({ data: { minutes, quality, meterId, constant, wh, dials }, source, numbers }: Item): string {
  let lengths = '';
  for (const channel of CHANNELS) lengths += `${wh[channel]?.length ?? ''}/${dials?.[channel]?.length ?? ''} `;
  return `${lengths}${minutes} ${quality} ${constant} ${numbers.length} ${meterId ?? ''}\n${source}`;
}

function joined(all: readonly Lists[]): Lists {
  const lists: Lists = {};
  for (const [channel] of channelsOf(all[0] ?? {})) {
    const list: (number | null)[] = (lists[channel] = []);
    for (const own of all) list.push(...(own[channel] ?? []));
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
  return { count: deliveries.length, series: [...groupBy(deliveries.map(itemOf), kindOf).values()].map(seriesOf) };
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
      own[channel] = list.slice(index * length, (index + 1) * length);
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
