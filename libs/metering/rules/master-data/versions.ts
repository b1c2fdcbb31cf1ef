import type { EventReference } from '#event-store/rules';

/** An event that amends something also holds what it was, since the hours at the old place and time change too. */
export type Amending<T> = T & { readonly was?: T };

/** One version of something, with the event that records it. */
export type Registered<T> = T & { readonly reference: EventReference };

/** The time from `fromMs` up to `untilMs`, or without an end. */
export interface Lasting {
  readonly fromMs: number;
  readonly untilMs?: number;
}

export function endOf({ untilMs = Infinity }: Lasting): number {
  return untilMs;
}

export function overlap(a: Lasting, b: Lasting): boolean {
  return a.fromMs < endOf(b) && b.fromMs < endOf(a);
}
