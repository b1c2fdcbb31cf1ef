/** What each kind of measure needs. Code that does not compute a measure asks here, and never looks at `take` itself. */
import { unique } from '#basics';
import type { Channel } from '#metering/rules';
import type { Measure } from './language';

export type Measures = readonly (readonly [name: string, measure: Measure])[];

interface Traits {
  /** The channel that it reads, unless it reads prices alone. */
  readonly channel?: Channel;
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
  if (measure.take === 'spot-mean') return { isPower: false, spotArea: measure.area };
  const channel = measure.of;
  switch (measure.take) {
    case 'energy':
      return { channel, isPower: false };
    case 'spot-value':
      return { channel, isPower: false, needsQuarters: measure.minutes !== 60, spotArea: measure.area };
    case 'peak':
      return { channel, isPower: true, needsQuarters: measure.minutes === 15, weights: measure.weights };
    case 'hours':
      // It is used for power that flows the wrong way, which a point is not expected to meter.
      return {
        channel,
        isPower: true,
        limit: measure.above,
        allowsGaps: true,
        needsProduction: measure.unless !== undefined,
      };
    case 'runs':
      return { channel, isPower: true, limit: measure.above, spansMonths: true };
  }
}

/** The channels that these measures read, or those of them that have some trait. */
export function channelsRead(measures: Measures, has: (traits: Traits) => unknown = () => true): Channel[] {
  const traits = measures.map(([, one]) => traitsOf(one)).filter(has);
  return unique(traits.flatMap(({ channel }) => channel ?? []));
}

/** The channels that these measures take by the quarter of an hour. */
export function quarterChannelsOf(measures: Measures): Channel[] {
  return channelsRead(measures, ({ needsQuarters }) => needsQuarters);
}

export function spotAreasOf(measures: Measures): string[] {
  return measures.map(([, one]) => traitsOf(one).spotArea).filter((area) => area !== undefined);
}
