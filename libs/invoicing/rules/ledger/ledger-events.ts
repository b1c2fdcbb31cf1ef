/** Each grid company's ledger: its documents, and what held, approved or adjusted them. */
import { Decimal, type Money } from '#basics';
import type { Month } from '#calendar';
import { type Draft, type EventReference, EventType } from '#event-store/rules';
import type { Hold, Instalments, ManualLine } from '#rating/rules';
import type { StoredDocument } from '../document';

const PREFIX = 'ledger-';

export function ledgerStream(company: string): string {
  return PREFIX + company;
}

export function isLedgerStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

export interface OfContract {
  readonly contract: string;
}

export interface OfPeriod extends OfContract {
  readonly period: Month;
}

interface WithReason {
  /** For the log. It is never put on a document. */
  readonly reason: string;
}

export interface RecordedHold extends Hold {
  /** For one that needs approval: the digest of the lines that wait, and what they would leave the customer owing. */
  readonly digest?: string;
  readonly owed?: Money;
}

/** Version 0.1.0 wrote a round total of 1e50 or more as in `"4e+59.00"`, which is no number. */
const MALFORMED_TOTAL = /"(net|base|vat|total)":"(-?\de\+\d+)\.00"/g;

/** Reads a malformed total as the amount that was meant. The log keeps the bytes that its hash covers. */
class DocumentEventType extends EventType<StoredDocument> {
  override read(event: Draft): StoredDocument {
    if (!event.data.includes('e+')) return super.read(event);
    const inFull = (_: string, field: string, amount: string): string =>
      `"${field}":"${new Decimal(amount).toFixed(2)}"`;
    return super.read({ ...event, data: event.data.replace(MALFORMED_TOTAL, inFull) });
  }
}

export const DocumentIssued: EventType<StoredDocument> = new DocumentEventType('DocumentIssued');

export const InvoiceHeld = new EventType<OfPeriod & RecordedHold>('InvoiceHeld');
/** The cause is gone, and there turned out to be nothing to issue. */
export const HoldLifted = new EventType<OfPeriod>('HoldLifted');
export const LinesApproved = new EventType<OfPeriod & { readonly digest: string; readonly reason?: string }>(
  'LinesApproved',
);

/** `text` is what the customer reads on a correction, in place of Elnota's own account of the cause. */
export const LineWaived = new EventType<OfPeriod & WithReason & { readonly code: string; readonly text?: string }>(
  'LineWaived',
);
export const WaiverWithdrawn = new EventType<OfPeriod & WithReason & { readonly code: string }>('WaiverWithdrawn');

export const ManualLineAdded = new EventType<OfPeriod & WithReason & ManualLine>('ManualLineAdded');
/** `line` is the revision of the event that added it. */
export const ManualLineRemoved = new EventType<OfPeriod & WithReason & { readonly line: number }>('ManualLineRemoved');

export const ContractHeld = new EventType<OfContract & WithReason>('ContractHeld');
export const ContractReleased = new EventType<OfContract & WithReason>('ContractReleased');

/** Comes with the first invoice that is billed on them. `pins` are what they were worked out from. */
export const InstalmentsFixed = new EventType<
  OfContract & {
    readonly year: number;
    readonly values: Instalments;
    readonly calculation: number;
    readonly pins: readonly EventReference[];
  }
>('InstalmentsFixed');

const EVENT_TYPES = {
  DocumentIssued,
  InvoiceHeld,
  HoldLifted,
  LinesApproved,
  LineWaived,
  WaiverWithdrawn,
  ManualLineAdded,
  ManualLineRemoved,
  ContractHeld,
  ContractReleased,
  InstalmentsFixed,
};

type DataOf = {
  [Type in keyof typeof EVENT_TYPES]: (typeof EVENT_TYPES)[Type] extends EventType<infer Data> ? Data : never;
};

/** Any event of a ledger. A switch over `type` narrows `data`. */
export type LedgerEvent = { [Type in keyof DataOf]: { readonly type: Type; readonly data: DataOf[Type] } }[keyof DataOf];

/** Reads a stored event of a ledger's stream, through its upcasts. */
export function readLedgerEvent(event: Draft): LedgerEvent {
  if (!Object.hasOwn(EVENT_TYPES, event.type)) throw new Error(`a ${event.type} event needs a newer Elnota`);
  const type = event.type as LedgerEvent['type'];
  return { type, data: EVENT_TYPES[type].read(event) } as LedgerEvent;
}
