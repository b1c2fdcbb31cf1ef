/** The events of a grid company's ledger: its documents, and whatever held, approved or adjusted them. */
import { z } from 'zod';
import { Decimal, type Money } from '#basics';
import type { Day, Month } from '#calendar';
import { type Draft, type EventReference, EventType, type LoggedEvent, referenceTo } from '#event-store/rules';
import type { Hold, Instalments, ManualLine, OutageClaim } from '#rating/rules';
import type { TaxKind } from '#tariffs/rules';
import type { StoredDocument } from '../documents/document';
import type { StoredStatement } from '../documents/statement';

const PREFIX = 'ledger-';

export function ledgerStream(company: string): string {
  return PREFIX + company;
}

export function isLedgerStream(stream: string): boolean {
  return stream.startsWith(PREFIX);
}

export const ofPeriodSchema = z.object({ contract: z.string(), period: z.string() });
export type OfPeriod = Readonly<z.infer<typeof ofPeriodSchema>>;
export type OfContract = Pick<OfPeriod, 'contract'>;

/** Identifies a contract's period, and sorts by period. It is also the cursor of a list of holds. */
export function keyOf({ period, contract }: OfPeriod): string {
  return `${period} ${contract}`;
}

interface WithReason {
  /** The reason is for the log, and is never put on a document. */
  readonly reason: string;
}

export const APPROVAL_CAUSES = ['line', 'estimate', 'suspect', 'back-billing', 'review-limit'] as const;
export type ApprovalCause = (typeof APPROVAL_CAUSES)[number];

export interface RecordedHold extends Hold {
  /** Only `needs-approval` has these: why, the digest of the lines that wait, and what the customer would owe for them. */
  readonly causes?: ApprovalCause[];
  readonly digest?: string;
  readonly owed?: Money;
  /** What the customer owes on the invoices that stand, if it is a correction. */
  readonly billedBefore?: Money;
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

/** A run found that it cannot issue the period yet. */
export const InvoiceHeld = new EventType<OfPeriod & RecordedHold>('InvoiceHeld');
/** A hold's cause is gone, and there is nothing to issue. When there is, the document ends the hold instead. */
export const HoldLifted = new EventType<OfPeriod>('HoldLifted');
export const LinesApproved = new EventType<OfPeriod & Partial<WithReason> & { readonly digest: string }>(
  'LinesApproved',
);
export const ApprovalWithdrawn = new EventType<OfPeriod & WithReason>('ApprovalWithdrawn');

/** `text` is what the customer reads on a correction, in place of Elnota's own account of the cause. */
export const LineWaived = new EventType<OfPeriod & WithReason & { readonly code: string; readonly text?: string }>(
  'LineWaived',
);
export const WaiverWithdrawn = new EventType<OfPeriod & WithReason & { readonly code: string }>('WaiverWithdrawn');

export const ManualLineAdded = new EventType<OfPeriod & WithReason & ManualLine>('ManualLineAdded');
/** `line` is the revision of the event that added it. */
export const ManualLineRemoved = new EventType<OfPeriod & WithReason & { readonly line: number }>('ManualLineRemoved');

/** A person's hold on all of a contract's invoices. The state calls it a dispute, to tell it from a run's holds. */
export const ContractHeld = new EventType<OfContract & WithReason>('ContractHeld');
export const ContractReleased = new EventType<OfContract & WithReason>('ContractReleased');

/** Precedes the first invoice that bills a year's instalments. `pins` are the inputs that the values came from. */
export const InstalmentsFixed = new EventType<
  OfContract & {
    readonly year: number;
    readonly values: Instalments;
    readonly calculation: number;
    readonly pins: readonly EventReference[];
  }
>('InstalmentsFixed');

export const STAND_CAUSES = ['too-small', 'too-old', 'declined'] as const;

/** What a period comes to, less the invoices that stand for it. */
export interface Difference {
  /** What the customer would owe, VAT included. */
  readonly owed: Money;
  /** By month of delivery. The tax is due whether or not the customer is billed for it. */
  readonly energyTax: readonly { month: Month; kind: TaxKind; kwh: string; amount: Money }[];
}

/** A correction that is not issued. It holds for the lines with this digest. */
export interface Stand {
  readonly cause: (typeof STAND_CAUSES)[number];
  readonly digest: string;
  readonly difference: Difference;
}

type DatedStand = OfPeriod & Stand & { readonly decidedOn: Day };

/** Only one that a person has declined has a reason. */
export const InvoiceStands = new EventType<DatedStand & Partial<WithReason>>('InvoiceStands');
/** The lines have changed again, so the stand no longer applies. The event repeats it, so that a report can deduct it. */
export const StandEnded = new EventType<DatedStand>('StandEnded');
/** The same, but by a person, so that the next run judges the correction anew. */
export const StandWithdrawn = new EventType<DatedStand & WithReason>('StandWithdrawn');

/** What an outage's compensation is based on: the net of some invoices over their days, as a year's cost. */
export const AnnualCostFixed = new EventType<
  OfContract & CostBasis & { readonly outage: string; readonly annualCost: Money }
>('AnnualCostFixed');

/** An outage period's compensation, and the period that pays it. The first of `outages` names it. */
export interface Award extends OutageClaim {
  readonly outages: readonly string[];
  readonly billedIn: Month;
  /** Absent if the annual cost came with the outage. */
  readonly basis?: CostBasis;
}

/** The invoices that an annual cost was fixed from, with their grid fees and their days. */
interface CostBasis {
  readonly invoices: readonly string[];
  readonly net: Money;
  readonly days: number;
}

export const CompensationAwarded = new EventType<OfContract & Award>('CompensationAwarded');
export const CompensationWithdrawn = new EventType<OfContract & Award>('CompensationWithdrawn');

/** The only event that concerns no one contract. */
export const StatementIssued = new EventType<StoredStatement>('StatementIssued');

/** Every type of ledger event, under its stored name. The union below is made from this list. */
export const LEDGER_EVENTS = {
  DocumentIssued,
  InvoiceHeld,
  HoldLifted,
  LinesApproved,
  ApprovalWithdrawn,
  LineWaived,
  WaiverWithdrawn,
  ManualLineAdded,
  ManualLineRemoved,
  ContractHeld,
  ContractReleased,
  InstalmentsFixed,
  InvoiceStands,
  StandEnded,
  StandWithdrawn,
  AnnualCostFixed,
  CompensationAwarded,
  CompensationWithdrawn,
  StatementIssued,
};

type Types = typeof LEDGER_EVENTS;
export type DataOf<Type extends keyof Types> = ReturnType<Types[Type]['read']>;

/** Any event of a ledger. A switch over `type` narrows `data`. */
export type LedgerEvent = { [Type in keyof Types]: { readonly type: Type; readonly data: DataOf<Type> } }[keyof Types];

/** A ledger event that has its place in the stream. */
export type RecordedEvent = LedgerEvent & { readonly reference: EventReference };

/** Reads a stored event of a ledger's stream, through its upcasts. */
export function readLedgerEvent(event: LoggedEvent): RecordedEvent {
  if (!Object.hasOwn(LEDGER_EVENTS, event.type)) throw new Error(`a ${event.type} event needs a newer Elnota`);
  const type = event.type as keyof Types;
  return { type, data: LEDGER_EVENTS[type].read(event), reference: referenceTo(event) } as RecordedEvent;
}

export function draftOf({ type, data }: LedgerEvent): Draft {
  return (LEDGER_EVENTS[type] as EventType<typeof data>).draft(data);
}
