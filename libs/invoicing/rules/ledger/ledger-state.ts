/** What a ledger says of one contract, and how each event changes that. */
import { Decimal, type Money } from '#basics';
import { hoursIn, type Month, spanOfDays } from '#calendar';
import type { EventReference } from '#event-store/rules';
import {
  type Adjustments,
  type Amounts,
  amountsOf,
  type FixedInstalments,
  type Side,
  type Totals,
} from '#rating/rules';
import { sideOf, type StoredDocument } from '../documents/document';
import type { Award, DataOf, RecordedEvent, RecordedHold, Stand } from './ledger-events';

type Lasting = Pick<Award, 'fromMs' | 'untilMs'>;

/** An invoice's line for an outage. Its amount is negative. */
interface Compensated extends Lasting {
  readonly amount: Money;
}

/** Undefined if there is none, as on nearly every invoice. */
export function compensatedOn({ lines }: Pick<Totals, 'lines'>): Compensated[] | undefined {
  if (!lines.some(({ outage }) => outage)) return undefined;
  return lines.flatMap(({ outage, amount }) =>
    outage ? { fromMs: Date.parse(outage.from), untilMs: Date.parse(outage.until), amount } : [],
  );
}

/** An outage is known by its time, since it may be cancelled and registered again under another id. */
export function isOfSameOutage(a: Lasting, b: Lasting): boolean {
  return a.fromMs < b.untilMs && b.fromMs < a.untilMs;
}

/** An invoice that has not been credited. */
export interface Standing {
  readonly number: string;
  readonly revision: number;
  readonly customer: string;
  readonly amounts: Amounts;
  readonly total: Money;
  readonly energy: StoredDocument['energy'];
  /** How many days of delivery it bills. */
  readonly days: number;
  readonly calculation: number;
  readonly compensated?: readonly Compensated[];
  /** The amounts of its fees for moving in or out. */
  readonly oneOff?: readonly Money[];
}

type BySide<T> = Partial<Readonly<Record<Side, T>>>;

export interface PeriodState extends Omit<Adjustments, 'outages'> {
  readonly standing: BySide<Standing>;
  /** The number of the invoice last credited, which the next invoice replaces, and the revision of its credit note. */
  readonly credited: BySide<Pick<Standing, 'number' | 'revision'>>;
  readonly waivers: readonly (Adjustments['waivers'][number] & { readonly text?: string })[];
  readonly hold?: RecordedHold;
  readonly stand?: Stand;
  /** The digest of the lines that were approved. It is forgotten once other lines are issued or wait for approval. */
  readonly approved?: string;
  /** Whether it has been approved, and no run has issued or held it since. It stays when the approval is withdrawn. */
  readonly awaitsIssue?: true;
}

export interface ContractState {
  /** Why a person holds all of its invoices. */
  readonly dispute?: string;
  readonly instalments: Readonly<Record<number, FixedInstalments | undefined>>;
  readonly annualCosts?: readonly Omit<DataOf<'AnnualCostFixed'>, 'contract'>[];
  readonly awards?: readonly (Award & { readonly reference: EventReference })[];
}

export interface LedgerState {
  readonly contract: ContractState;
  readonly periods: ReadonlyMap<Month, PeriodState>;
}

export const INITIAL_STATE: LedgerState = { contract: { instalments: {} }, periods: new Map() };
const NEW_PERIOD: PeriodState = { standing: {}, credited: {}, waivers: [], manualLines: [] };

export function periodState({ periods }: LedgerState, period: Month): PeriodState {
  return periods.get(period) ?? NEW_PERIOD;
}

/** Whether an approval has been given that no run has acted on. */
export function hasOpenApproval({ approved, awaitsIssue, hold }: PeriodState): boolean {
  return approved !== undefined && (awaitsIssue ?? hold !== undefined);
}

/** What a customer owes on a period's invoices, VAT included. */
export function owedOn(sides: BySide<{ readonly total: Money }>): Decimal {
  return new Decimal(sides.fees?.total ?? 0).minus(sides.compensation?.total ?? 0);
}

function withSide<T>({ fees, compensation }: BySide<T>, side: Side, value: T | undefined): BySide<T> {
  return side === 'fees' ? { fees: value, compensation } : { fees, compensation: value };
}

function afterDocument(before: PeriodState, document: StoredDocument, revision: number): Partial<PeriodState> {
  const { kind, number, customer, total, energy, delivery, calculation, digest } = document;
  const days = hoursIn(spanOfDays(delivery.from, delivery.through)) / 24;
  const side = sideOf(document);
  const stood = before.standing[side];
  const { lines } = document;
  const oneOff = lines.some((line) => line.oneOff)
    ? lines.flatMap((line) => (line.oneOff ? line.amount : []))
    : undefined;
  const stands: Standing | undefined =
    kind === 'invoice'
      ? {
          number,
          revision,
          customer,
          amounts: amountsOf(document),
          total,
          energy,
          days,
          calculation,
          compensated: compensatedOn(document),
          oneOff,
        }
      : undefined;
  return {
    standing: withSide(before.standing, side, stands),
    credited: withSide(before.credited, side, stood && { number: stood.number, revision }),
    hold: undefined,
    approved: before.approved === digest ? digest : undefined,
    awaitsIssue: undefined,
  };
}

/**
 * An event with a `period` reads and changes only that period's state, and any other only the contract's own. The
 * projection relies on that, since it stores each of them in a row of its own.
 */
export function evolve(state: LedgerState, { type, data, reference }: RecordedEvent): LedgerState {
  const inContract = (change: Partial<ContractState>): LedgerState => ({
    ...state,
    contract: { ...state.contract, ...change },
  });
  const inPeriod = (period: Month, change: (before: PeriodState) => Partial<PeriodState>): LedgerState => {
    const before = periodState(state, period);
    return { ...state, periods: new Map(state.periods).set(period, Object.assign({}, before, change(before))) };
  };
  const otherAwards = ({ outages }: Award): NonNullable<ContractState['awards']> =>
    (state.contract.awards ?? []).filter((award) => award.outages[0] !== outages[0]);
  switch (type) {
    case 'DocumentIssued':
      return inPeriod(data.period, (before) => afterDocument(before, data, reference.revision));
    case 'InvoiceHeld': {
      const { contract, period, ...hold } = data;
      return inPeriod(period, ({ approved }) => ({
        hold,
        approved: hold.reason === 'needs-approval' ? undefined : approved,
        awaitsIssue: undefined,
      }));
    }
    case 'HoldLifted':
      return inPeriod(data.period, () => ({ hold: undefined }));
    case 'LinesApproved':
      return inPeriod(data.period, () => ({ hold: undefined, approved: data.digest, awaitsIssue: true }));
    case 'ApprovalWithdrawn':
      return inPeriod(data.period, () => ({ approved: undefined }));
    case 'LineWaived':
      return inPeriod(data.period, ({ waivers }) => ({
        waivers: [...waivers, { code: data.code, text: data.text, reference }],
      }));
    case 'WaiverWithdrawn':
      return inPeriod(data.period, ({ waivers }) => ({ waivers: waivers.filter(({ code }) => code !== data.code) }));
    case 'ManualLineAdded': {
      const { period, description, amount, vatPercent } = data;
      return inPeriod(period, ({ manualLines }) => ({
        manualLines: [...manualLines, { description, amount, vatPercent, reference }],
      }));
    }
    case 'ManualLineRemoved':
      return inPeriod(data.period, ({ manualLines }) => ({
        manualLines: manualLines.filter((line) => line.reference.revision !== data.line),
      }));
    case 'ContractHeld':
      return inContract({ dispute: data.reason });
    case 'ContractReleased':
      return inContract({ dispute: undefined });
    case 'InstalmentsFixed': {
      const { year, values, calculation } = data;
      return inContract({ instalments: { ...state.contract.instalments, [year]: { values, calculation, reference } } });
    }
    case 'InvoiceStands': {
      const { cause, digest, difference } = data;
      const stand = { cause, digest, difference };
      return inPeriod(data.period, () => ({ stand, hold: undefined, approved: undefined, awaitsIssue: undefined }));
    }
    case 'StandEnded':
    case 'StandWithdrawn':
      return inPeriod(data.period, () => ({ stand: undefined }));
    case 'AnnualCostFixed': {
      const { contract, ...fixed } = data;
      return inContract({ annualCosts: [...(state.contract.annualCosts ?? []), fixed] });
    }
    case 'CompensationAwarded': {
      const { contract, ...award } = data;
      return inContract({ awards: [...otherAwards(award), { ...award, reference }] });
    }
    case 'CompensationWithdrawn':
      return inContract({ awards: otherAwards(data) });
    case 'StatementIssued':
      return state;
  }
}
