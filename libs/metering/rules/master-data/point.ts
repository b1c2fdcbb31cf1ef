import { Decimal } from '#basics';
import { EventType } from '#event-store/rules';
import type { Amending } from './versions';

/** What is known of a metering point besides its address. A point need not be registered to have readings. */
export interface MeteringPoint {
  readonly id: string;
  readonly gridArea?: string;
  readonly capacityKw?: string;
  readonly fuseA?: string;
  /** The parts of a summed point, which has no readings of its own. */
  readonly sumOf?: readonly string[];
}

export const POINTS_STREAM = 'points';

export const PointRegistered = new EventType<Amending<MeteringPoint>>('PointRegistered');

/** Three phases at 230 V. */
const KW_PER_AMPERE = '0.69';

export function capacityKwOf({ capacityKw, fuseA }: MeteringPoint): Decimal | undefined {
  if (capacityKw !== undefined) return new Decimal(capacityKw);
  return fuseA === undefined ? undefined : new Decimal(fuseA).times(KW_PER_AMPERE);
}
