import type { SeriesKind } from '../series/sample-buffer';

export interface ReadingType extends Pick<SeriesKind, 'channel' | 'measure' | 'factor' | 'quadrant'> {
  /** 0 if the type does not say. */
  readonly minutes: number;
  /** A register that is read daily or less often. It gives no interval, only the totals of gaps. */
  readonly isSeldom: boolean;
}

const MINUTES: Record<number, number> = { 0: 0, 2: 15, 5: 30, 6: 5, 7: 60 };
const UNITS = { wh: 72, varh: 73, w: 38, var: 63 };
/** Forward and reverse. Reactive energy also flows as lagging or in quadrants 1 and 2, and as leading or in 3 and 4. */
const ACTIVE: Record<number, SeriesKind['channel']> = { 1: 'activeImport', 19: 'activeExport' };
const REACTIVE: Record<number, SeriesKind['channel']> = {
  1: 'reactiveImport',
  2: 'reactiveImport',
  5: 'reactiveImport',
  3: 'reactiveExport',
  13: 'reactiveExport',
  15: 'reactiveImport',
  16: 'reactiveImport',
  17: 'reactiveExport',
  18: 'reactiveExport',
  19: 'reactiveExport',
};
const QUADRANTS: Record<number, number> = { 15: 1, 16: 2, 17: 3, 18: 4 };
/** Bulk quantity, cumulative and summation. */
const REGISTERS = [1, 3, 9];
/** None, delta and indicating. */
const PER_INTERVAL = [0, 4, 6];
/** None, and the specified period: not a billing period, a day or a month. */
const ANY_PERIOD = [0, 32];

/** What a reading type's 18 fields say, or why its values are left out. */
export function readingTypeOf(code: string): ReadingType | string {
  if (!/^(-?\d{1,5}\.){17}\d{1,5}$/.test(code)) return 'not a reading type of 18 fields';
  const fields = code.split('.').map(Number);
  const field = (number: number): number => fields[number - 1] ?? 0;
  const unit = field(17);
  if (field(6) > 2 || !Object.values(UNITS).includes(unit) || Math.abs(field(16)) > 9)
    return 'not electric energy or power';
  const channel = (unit === UNITS.wh || unit === UNITS.w ? ACTIVE : REACTIVE)[field(5)];
  if (!channel) return 'neither import nor export';
  if (field(12) || field(13) || field(14) || ![0, 224, 225].includes(field(15))) return 'only one rate, tier or phase';
  if (![0, 2, 26].includes(field(2))) return 'neither a sum nor a mean';
  const [isPower, isRegister] = [unit === UNITS.w || unit === UNITS.var, REGISTERS.includes(field(4))];
  if (isRegister ? isPower : !PER_INTERVAL.includes(field(4))) return 'neither per interval nor a register of energy';
  const minutes = MINUTES[field(3)];
  const isSeldom = minutes === undefined || (minutes === 0 && !ANY_PERIOD.includes(field(1)));
  if (!isRegister && (isSeldom || (minutes === 0 && field(4) !== 4))) return 'not for 5, 15, 30 or 60 minutes';
  const measure = isRegister ? 'register' : isPower ? 'power' : 'energy';
  return { channel, measure, factor: 10 ** field(16), quadrant: QUADRANTS[field(5)], minutes: minutes ?? 0, isSeldom };
}
