/** What each kind of measure needs. Code that does not compute a measure asks here, and never looks at `take` itself. */
import { unique } from '#basics';
import type { Channel } from '#metering/rules';
import type { Measure } from './language';

export type Measures = readonly (readonly [name: string, measure: Measure])[];

interface Traits {
  /** It goes by power and not by energy, so an estimated hour that decides it needs approval. */
  readonly isPower: boolean;
  /** A missing hour in its channel holds nothing. */
  readonly allowsGaps?: boolean;
  readonly needsQuarters?: boolean;
  /** A production contract on the same point can change it. */
  readonly needsProduction?: boolean;
  /** What it counts can have begun in the month before. */
  readonly spansMonths?: boolean;
  readonly spotArea?: string;
  /** The formula for the power above which an hour counts. */
  readonly limit?: string;
  /** By the name of a window. */
  readonly weights?: Readonly<Record<string, string>>;
}

export function traitsOf(measure: Measure): Traits {
  switch (measure.take) {
    case 'energy':
      return { isPower: false };
    case 'spot-value':
      return { isPower: false, needsQuarters: true, spotArea: measure.area };
    case 'peak':
      return { isPower: true, needsQuarters: measure.minutes === 15, weights: measure.weights };
    case 'hours':
      // It is used for power that flows the wrong way, which a point is not expected to meter.
      return { isPower: true, limit: measure.above, allowsGaps: true, needsProduction: measure.unless !== undefined };
    case 'runs':
      return { isPower: true, limit: measure.above, spansMonths: true };
  }
}

/** The channels that these measures take by the quarter of an hour. */
export function quarterChannelsOf(measures: Measures): Channel[] {
  return unique(measures.filter(([, one]) => traitsOf(one).needsQuarters).map(([, { of }]) => of));
}

export function spotAreasOf(measures: Measures): string[] {
  return measures.map(([, one]) => traitsOf(one).spotArea).filter((area) => area !== undefined);
}
