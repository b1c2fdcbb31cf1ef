import type { Money } from '#basics';
import type { Month } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';

export type EntryKind =
  | 'customer'
  | 'contract'
  | 'company'
  | 'review-limit'
  | 'price'
  | 'readings'
  | 'hold'
  | 'release'
  | 'approval'
  | 'waiver'
  | 'manual-line'
  | 'instalments'
  | 'invoice'
  | 'credit-note';

export interface Said {
  readonly kind: EntryKind;
  readonly text: string;
  /** Why, in the words of whoever did it. */
  readonly reason?: string;
  /** It was known, but no document has been issued on it. */
  readonly unbilled?: true;
  readonly contract?: string;
  readonly period?: Month;
  /** For a document: what it adds to the customer's debt, VAT included, and all that has been billed with it. */
  readonly number?: string;
  readonly amount?: Money;
  readonly balance?: Money;
}

/** One step of a customer's timeline, and the event that it comes from. */
export interface TimelineEntry extends Said {
  readonly at: string;
  readonly actor: string;
  readonly stream: string;
  readonly revision: number;
}

export function unbilledIf(isUnbilled: boolean): Pick<Said, 'unbilled'> {
  return isUnbilled ? { unbilled: true } : {};
}

export function entryAt({ recordedAt, actor, stream, revision }: LoggedEvent, said: Said): TimelineEntry {
  return { at: recordedAt, actor, ...said, stream, revision };
}
