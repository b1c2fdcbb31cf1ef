/** What the values of an E66 transaction are, by its product, its unit and its type of point. */
import { quoted, unique, ValidationError } from '#basics';
import type { Channel } from '#metering/rules';
import type { Flags } from '../flags';
import type { SeriesKind, Measure } from '../series/sample-buffer';
import { at, coded, is, type Segment } from './edifact';

type Energy = 'active' | 'reactive';
type Direction = 'Import' | 'Export';

const UNITS: Record<string, [factor: number, Measure, Energy]> = {
  KWH: [1e3, 'energy', 'active'],
  MWH: [1e6, 'energy', 'active'],
  GWH: [1e9, 'energy', 'active'],
  K3: [1e3, 'energy', 'reactive'],
  KWT: [1e3, 'power', 'active'],
  MAW: [1e6, 'power', 'active'],
  KVR: [1e3, 'power', 'reactive'],
};
const DIRECTIONS: Record<string, Direction> = { E17: 'Import', E18: 'Export' };
/** Each product has a code for its power and one for its energy. Inductive is import, and capacitive is export. */
const PRODUCTS: Record<string, [Energy, Direction?]> = {
  '8716867000016': ['active'],
  '8716867000030': ['active'],
  '8716867000023': ['reactive'],
  '8716867000047': ['reactive'],
  '8716867000122': ['reactive', 'Import'],
  '8716867000146': ['reactive', 'Import'],
  '8716867000115': ['reactive', 'Export'],
  '8716867000139': ['reactive', 'Export'],
};

/** Refuses a product that does not fit the unit, and gives its direction if it has one of its own. */
function productDirection(segments: readonly Segment[], unit: string, energy: Energy): Direction | undefined {
  const [code, other] = unique(segments.flatMap((segment) => (is(segment, 'LIN') && at(segment, 3)) || []));
  if (code === undefined) return undefined;
  if (other) throw new ValidationError('inconsistent', `has two products in LIN, ${quoted(code)} and ${quoted(other)}`);
  const [own, direction] = coded(PRODUCTS, code) ?? [];
  if (!own)
    throw new ValidationError(
      'unsupported',
      `the product ${quoted(code)} in LIN is not known as electric energy or power`,
    );
  if (own !== energy)
    throw new ValidationError(
      'inconsistent',
      `the product ${code} in LIN is ${own}, but the unit ${unit} is ${energy}`,
    );
  return direction;
}

function pointDirection(segments: readonly Segment[]): Direction | undefined {
  const typeAt = segments.findIndex((segment) => is(segment, 'CCI') && at(segment, 3) === 'E12');
  return typeAt < 0 ? undefined : coded(DIRECTIONS, at(segments[typeAt + 1], 1));
}

/** `head` is the transaction's segments before its first value,. */
export function seriesOf(
  { segments, head }: Record<'segments' | 'head', readonly Segment[]>,
  unit: string,
  flags: Flags,
): Pick<SeriesKind, 'channel' | 'measure' | 'factor'> {
  const [factor, measure, energy] = coded(UNITS, unit) ?? [];
  if (!factor || !measure || !energy)
    throw new ValidationError(
      'unsupported',
      `the unit must be one of ${Object.keys(UNITS).join(', ')}, not ${quoted(unit)}`,
    );
  const direction =
    productDirection(segments, unit, energy) ??
    pointDirection(head) ??
    /Import|Export/.exec(flags.use('channel') ?? '')?.[0];
  if (!direction)
    throw new ValidationError('ambiguous', 'is neither consumption (E17) nor production (E18): give --channel', [
      'channel',
    ]);
  return { channel: `${energy}${direction}` as Channel, measure, factor };
}
