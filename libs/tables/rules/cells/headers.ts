/** The units and times that headers name, in Swedish, Norwegian, Danish, Finnish and English. */
import { compact, normalized } from './words';

export interface Unit {
  readonly name: string;
  /** Turns a value into Wh, or into W. */
  readonly factor: number;
  readonly isPower: boolean;
  readonly isReactive: boolean;
}

const UNIT = /(?:(?<![a-z])([kmg]?) ?|(k)(?=wh|varh))(w|var|v ar) ?(h?)(\/h)?(?![a-z])/;
const PREFIXES: Record<string, [string, number]> = { k: ['k', 1e3], m: ['M', 1e6], g: ['G', 1e9] };

export function unitIn(text: string): Unit | undefined {
  const [found, spaced, joined, base, hours, perHour] = UNIT.exec(normalized(text)) ?? [];
  if (found === undefined) return undefined;
  const [prefix, factor] = PREFIXES[spaced ?? joined ?? ''] ?? ['', 1];
  const [isPower, isReactive] = [!hours || perHour !== undefined, base !== 'w'];
  return { name: `${prefix}${isReactive ? 'VAr' : 'W'}${isPower ? '' : 'h'}`, factor, isPower, isReactive };
}

/** Like `unitIn`, but the text must be nothing but the unit, with or without brackets. */
export function unitOf(text: string): Unit | undefined {
  return /^[kmg]?(w|var)h{0,2}$/.test(compact(text)) ? unitIn(text) : undefined;
}

/** A cell such as `1,5 kWh` as its number and its unit. Any other cell is given back alone. */
export function splitUnit(cell: string): [number: string, unit?: string] {
  // Nearly every cell ends in a digit.
  const [, number, unit] =
    (cell.charCodeAt(cell.length - 1) > 64 && /^(.{0,40}[\d.,])\s*([a-z/ ]{1,8})$/i.exec(cell)) || [];
  return number && unit && unitOf(unit) ? [number, unit] : [cell];
}

const TIME =
  /timestamp|tidss?t[ae]mpel|tids?punkt|klockslag|klokkeslett|aikaleima|ajankohta|paivamaara|intervall?|periode?|datum|dato|date|time|timme|hour|tunti|tid|aika|kello|klo?|pvm|dag|day/g;
const FILLER =
  /\b(och|og|and|ja|of|at|local|lokal|svensk|[yamd]{2,4}|hh|ss)\b|normal|vinter|standard|(utc|gmt|ces?t)([+-][\d:]+)?/g;
const EDGES = {
  start: /^(start|from|fran|fra|fom|alku|alkaen|begin)(s|n?ing)?$/,
  end: /^(end|to|until|till?|tom|slutt?|stopp?|loppu|paattymis)(s|ing)?$/,
};

/** Which time a header names: an interval's start, its end, or just a time. */
export function timeRoleOf(header: string): 'start' | 'end' | 'time' | undefined {
  const words = normalized(header)
    .replace(FILLER, '')
    .replace(/[^a-z]/g, '');
  const rest = words.replace(TIME, '');
  if (rest === '') return words === '' ? undefined : 'time';
  return EDGES.start.test(rest) ? 'start' : EDGES.end.test(rest) ? 'end' : undefined;
}

/** A row of units or of dashes, as may stand below a header. */
export function isUnitsRow(cells: readonly string[]): boolean {
  if (cells.every((cell) => /^[-–=_]*$/.test(cell))) return true;
  return !cells.some((cell) => /^\d/.test(cell)) && cells.some(unitOf) && !cells.some(timeRoleOf);
}

/** The clock that a header or title names. */
export function zoneIn(text: string): string | undefined {
  const words = normalized(text);
  if (/normal ?ti|vinterti|standard ?ti/.test(words)) return 'normal';
  const [utc, hours = ''] = /\b(?:utc|gmt)(?: ?([+-]\d\d?)(?::00)?)?(?![\w:+-])/.exec(words) ?? [];
  return utc === undefined ? undefined : `UTC${hours}`;
}
