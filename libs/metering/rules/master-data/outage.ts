import { EventType } from '#event-store/rules';
import type { Amending } from './versions';

/** An outage at one of the points that it struck. Each has its own event, so that a document tells of no other point. */
export interface Outage {
  readonly id: string;
  readonly meteringPoint: string;
  readonly fromMs: number;
  readonly untilMs: number;
  /** False if the law gives no compensation for it. */
  readonly compensated?: false;
  /** The annual cost in SEK that compensation is to be based on, for those of the point's contracts that were given one. */
  readonly annualCost?: Readonly<Record<string, string>>;
  readonly cancelled?: true;
}

export const OUTAGES_STREAM = 'outages';

export const OutageRegistered = new EventType<Amending<Outage>>('OutageRegistered');
