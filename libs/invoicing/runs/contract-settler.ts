import { present } from '#basics';
import type { Day, Month } from '#calendar';
import { type EventLog, type EventReference, readEvents } from '#event-store';
import type { Company, Party } from '#parties';
import { type Bill, billPeriod, CALCULATION, digestOf, type Side } from '#rating';
import { readPinned } from '../documents/pinned-events';
import type { LedgerWriter } from '../ledger/ledger-writer';
import { reasonFor } from '../rules/corrections/reasons';
import { hasSameInputs } from '../rules/corrections/same-inputs';
import type { Wording } from '../rules/corrections/wording';
import type { StoredDocument } from '../rules/document';
import { DocumentIssued, HoldLifted, InvoiceHeld, type RecordedHold } from '../rules/ledger/ledger-events';
import {
  adjustmentsOf,
  afterDocument,
  type ContractState,
  evolveContract,
  NEW_PERIOD,
  type PeriodState,
} from '../rules/ledger/ledger-state';
import { inputsFrom, type PinnedBill } from '../rules/pinned-inputs';
import { creditNoteFor, instalmentsToFix, invoiceFor, type Issue } from '../rules/runs/issuing';
import { changedSides, type Circumstances, holdOf, isSameHold } from '../rules/runs/judge';
import { type Preview, previewOf } from '../rules/runs/preview';
import type { DueBatch, DueContract } from './due-batch';

export interface Setting {
  readonly batch: DueBatch;
  readonly writer: LedgerWriter;
  readonly log: EventLog;
  readonly today: Day;
  /** Rebill also where only a newer calculation makes the difference. */
  readonly recalculate: boolean;
  /** In a dry run: how much to say of what would be issued. */
  readonly preview?: 'totals' | 'lines';
}

export interface Outcome {
  readonly hold?: RecordedHold;
  /** It stands, though this version of the calculation would bill it otherwise. */
  readonly outdated?: boolean;
  readonly preview?: Preview;
}

/** The document that a side of a period last got, and the bill that its pinned inputs give now. */
interface Earlier extends PinnedBill {
  readonly document: StoredDocument;
}

/** Settles one contract's due periods, in order, into a ledger writer. */
export class ContractSettler implements Circumstances {
  private state: ContractState;
  private readonly periodStates: Map<Month, PeriodState>;

  constructor(
    private readonly setting: Setting,
    private readonly due: DueContract,
  ) {
    this.state = due.state;
    this.periodStates = new Map(due.periodStates);
  }

  get company(): Company {
    return this.setting.batch.company;
  }

  get customer(): Party | null {
    return this.setting.batch.customer(this.due.contract.customer).details;
  }

  get dispute(): string | undefined {
    return this.state.dispute;
  }

  readonly stateOf = (period: Month): PeriodState => this.periodStates.get(period) ?? NEW_PERIOD;

  async settle(period: Month): Promise<Outcome> {
    const state = this.stateOf(period);
    const bill = this.bill(period);
    if (bill.blocked) return this.hold(period, bill.blocked);
    const sides = changedSides(bill, state);
    if (sides.length === 0) return this.hold(period, undefined);

    const earlier = new Map<Side, Earlier>();
    for (const side of sides) {
      const revision = (state.standing[side] ?? state.credited[side])?.revision;
      if (revision !== undefined) earlier.set(side, await this.earlier(revision));
    }
    if (
      this.isOnlyRecalculated(
        bill,
        sides.map((side) => earlier.get(side)),
      )
    )
      return { outdated: true };

    const reasons = await this.reasons(bill, earlier);
    const hold = holdOf(bill, this);
    const reason = [...reasons.values()][0]?.en ?? null;
    const preview =
      this.setting.preview && previewOf(bill, this, this.setting.preview, { reason, wouldBeHeld: hold !== undefined });
    if (hold) return { ...this.hold(period, hold), preview };
    const fixed = this.withInstalmentsFixed(bill);
    for (const side of sides) this.issue(fixed, side, earlier.get(side)?.document, reasons.get(side));
    return { preview };
  }

  private bill(period: Month): Bill {
    const { contract, prices, determinantsIn } = this.due.inputs;
    const bill = billPeriod(
      { contract, prices, determinantsIn, instalmentsIn: (year) => this.state.instalments[year] },
      period,
      adjustmentsOf(contract, period, this.stateOf),
    );
    bill.rating.use(this.due.contract.pin);
    return bill;
  }

  /** Whether the old inputs give this same bill now, and nobody has asked for it or begun to deal with it. */
  private isOnlyRecalculated(bill: Bill, earlier: readonly (Earlier | undefined)[]): boolean {
    const { hold, approved } = this.stateOf(bill.period);
    const isOutdated = (found: Earlier | undefined): boolean =>
      found !== undefined &&
      found.document.calculation !== CALCULATION &&
      found.document.customer === this.due.contract.customer &&
      hasSameInputs(found, bill);
    return earlier.every(isOutdated) && !this.setting.recalculate && !hold && approved !== digestOf(bill);
  }

  /** The ledger hears of a hold when it begins, changes or ends, and not on every run. */
  private hold(period: Month, hold: RecordedHold | undefined): Outcome {
    const about = { contract: this.due.contract.id, period };
    if (!isSameHold(hold, this.stateOf(period).hold)) {
      this.setting.writer.add(hold ? InvoiceHeld.draft({ ...about, ...hold }) : HoldLifted.draft(about));
    }
    return { hold };
  }

  private async earlier(revision: number): Promise<Earlier> {
    const { log, batch } = this.setting;
    const [event] = await readEvents(log, [{ stream: batch.ledger.stream, revision }]);
    const document = DocumentIssued.read(present(event, 'the document'));
    const events = await readPinned(log, document.pins);
    const inputs = inputsFrom(document.contract, events);
    return { document, events, bill: billPeriod(inputs, document.period, inputs.adjustments) };
  }

  private withInstalmentsFixed(bill: Bill): Bill {
    const drafts = instalmentsToFix(bill, this.due.contract.pin, this.state);
    for (const draft of drafts) this.state = evolveContract(this.state, this.setting.writer.add(draft));
    return drafts.length > 0 ? this.bill(bill.period) : bill;
  }

  private async reasons(bill: Bill, earlier: ReadonlyMap<Side, Earlier>): Promise<Map<Side, Wording>> {
    const { log, batch } = this.setting;
    const isStored = ({ stream, revision }: EventReference): boolean =>
      stream !== batch.ledger.stream || revision <= batch.ledger.revision;
    const events = earlier.size > 0 ? await readPinned(log, bill.rating.pins.filter(isStored)) : [];
    return new Map([...earlier].map(([side, before]) => [side, reasonFor(before, { bill, events })]));
  }

  private issue(bill: Bill, side: Side, before: StoredDocument | undefined, reason: Wording | undefined): void {
    const { batch, writer, today } = this.setting;
    const { period } = bill;
    const add = (customer: string, documentFor: (issue: Issue) => StoredDocument): void => {
      const number = batch.numbers.next(side === 'compensation' ? customer : '');
      const document = documentFor({
        number,
        today,
        company: batch.company,
        customerPin: batch.customer(customer).pin,
        reason,
      });
      const { revision } = writer.add(DocumentIssued.draft(document));
      this.periodStates.set(period, afterDocument(this.stateOf(period), revision, document));
    };
    if (before?.kind === 'invoice') add(before.customer, (issue) => creditNoteFor(before, bill, issue));
    const replaces = this.stateOf(period).credited[side]?.number ?? null;
    if (bill[side].lines.length > 0)
      add(this.due.contract.customer, (issue) => invoiceFor(bill, side, replaces, issue));
  }
}
