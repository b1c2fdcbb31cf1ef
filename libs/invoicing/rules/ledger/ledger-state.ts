/** What the ledger says of one period, and of one contract. */
import { Decimal, type Money } from '#basics';
import type { Month } from '#calendar';
import { type Contract, monthsOfPeriod } from '#contracts/rules';
import { type LoggedEvent, referenceTo } from '#event-store/rules';
import { type Adjustments, type Amounts, amountsOf, type FixedInstalments, type Side } from '#rating/rules';
import type { StoredDocument } from '../document';
import * as ledger from './ledger-events';

/** An invoice that has not been credited. */
export interface Standing {
  readonly number: string;
  /** Its place in the ledger. */
  readonly revision: number;
  readonly customer: string;
  readonly amounts: Amounts;
  readonly total: Money;
  readonly calculation: number;
}

export interface PeriodState extends Adjustments {
  readonly standing: Partial<Readonly<Record<Side, Standing>>>;
  /** The number last credited, which the next invoice replaces however much later it comes, and its credit note's place. */
  readonly credited: Partial<Readonly<Record<Side, Pick<Standing, 'number' | 'revision'>>>>;
  readonly hold?: ledger.RecordedHold;
  /** The digest of the lines that were approved. It is forgotten once the lines are seen to differ. */
  readonly approved?: string;
}

export const NEW_PERIOD: PeriodState = { standing: {}, credited: {}, waivers: [], manualLines: [] };

/** A month's manual lines follow it if the contract comes to bill it with the next. A waiver is for its period alone. */
export function adjustmentsOf(contract: Contract, period: Month, stateOf: (period: Month) => PeriodState): Adjustments {
  const manualLines = monthsOfPeriod(contract, period).flatMap((month) => stateOf(month).manualLines);
  return { waivers: stateOf(period).waivers, manualLines };
}

export function sideOf({ selfBilled }: Pick<StoredDocument, 'selfBilled'>): Side {
  return selfBilled ? 'compensation' : 'fees';
}

/** What a customer owes on a period's invoices, VAT included. */
export function owedOn(sides: Partial<Record<Side, { readonly total: Money }>>): Decimal {
  return new Decimal(sides.fees?.total ?? 0).minus(sides.compensation?.total ?? 0);
}

function withSide<T>(sides: Partial<Record<Side, T>>, side: Side, value: T | undefined): Partial<Record<Side, T>> {
  return side === 'fees'
    ? { fees: value, compensation: sides.compensation }
    : { fees: sides.fees, compensation: value };
}

/** Any hold ends with it. */
export function afterDocument(state: PeriodState, revision: number, document: StoredDocument): PeriodState {
  const { kind, number, customer, total, calculation, digest } = document;
  const side = sideOf(document);
  const before = state.standing[side];
  const standing =
    kind === 'invoice' ? { number, revision, customer, amounts: amountsOf(document), total, calculation } : undefined;
  return {
    standing: withSide(state.standing, side, standing),
    credited: withSide(state.credited, side, before && { number: before.number, revision }),
    waivers: state.waivers,
    manualLines: state.manualLines,
    approved: state.approved === digest ? digest : undefined,
  };
}

export function evolvePeriod(state: PeriodState, event: LoggedEvent): PeriodState {
  switch (event.type) {
    case ledger.DocumentIssued.name:
      return afterDocument(state, event.revision, ledger.DocumentIssued.read(event));
    case ledger.InvoiceHeld.name: {
      const { contract, period, ...hold } = ledger.InvoiceHeld.read(event);
      return { ...state, hold, approved: hold.reason === 'needs-approval' ? undefined : state.approved };
    }
    case ledger.HoldLifted.name:
      return { ...state, hold: undefined };
    case ledger.LinesApproved.name:
      return { ...state, hold: undefined, approved: ledger.LinesApproved.read(event).digest };
    case ledger.LineWaived.name:
      return {
        ...state,
        waivers: [...state.waivers, { code: ledger.LineWaived.read(event).code, pin: referenceTo(event) }],
      };
    case ledger.WaiverWithdrawn.name:
      return {
        ...state,
        waivers: state.waivers.filter(({ code }) => code !== ledger.WaiverWithdrawn.read(event).code),
      };
    case ledger.ManualLineAdded.name: {
      const { description, amount, vatPercent } = ledger.ManualLineAdded.read(event);
      return {
        ...state,
        manualLines: [...state.manualLines, { description, amount, vatPercent, pin: referenceTo(event) }],
      };
    }
    case ledger.ManualLineRemoved.name:
      return {
        ...state,
        manualLines: state.manualLines.filter(({ pin }) => pin.revision !== ledger.ManualLineRemoved.read(event).line),
      };
    default:
      return state;
  }
}

export interface ContractState {
  /** Why a person holds all of its invoices. */
  readonly dispute?: string;
  readonly instalments: Readonly<Record<number, FixedInstalments | undefined>>;
}

export const NEW_CONTRACT: ContractState = { instalments: {} };

export function evolveContract(state: ContractState, event: LoggedEvent): ContractState {
  if (ledger.ContractHeld.is(event)) return { ...state, dispute: ledger.ContractHeld.read(event).reason };
  if (ledger.ContractReleased.is(event)) return { ...state, dispute: undefined };
  if (!ledger.InstalmentsFixed.is(event)) return state;
  const { year, values, calculation } = ledger.InstalmentsFixed.read(event);
  return { ...state, instalments: { ...state.instalments, [year]: { values, calculation, pin: referenceTo(event) } } };
}
