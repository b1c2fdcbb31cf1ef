import { VERSION } from '#basics/package';
import { present } from '#basics/refusal';
import { addDays, type Day, type Month } from '#calendar/normal-time';
import type { Party } from '#contracts/rules/party';
import type { EventLog } from '#event-store/event-log';
import { readEvents } from '#event-store/read-events';
import type { Pin } from '#event-store/rules/event';
import type { DueBatch, DueContract } from './due-batch';
import type { LedgerWriter } from './ledger-writer';
import { readPinned } from './pinned-events';
import { type Bill, billPeriod, CALCULATION, deliveredIn, digestOf, type Side } from './rules/bill';
import { type Company, DEFAULT_DAYS_TO_PAY, partyOf } from './rules/company';
import { type StoredDocument, turned } from './rules/document';
import { changedSides, type Circumstances, holdOf } from './rules/judge';
import { DocumentIssued, HoldLifted, InstalmentsFixed, InvoiceHeld, type RecordedHold } from './rules/ledger-events';
import { afterDocument, type ContractState, evolveContract, NEW_PERIOD, type PeriodState } from './rules/ledger-state';
import { factsFrom } from './rules/pinned-facts';
import { type Preview, previewOf } from './rules/preview';
import { type Pinned, reasonFor } from './rules/reasons';
import type { Wording } from './rules/wording';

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
interface Earlier extends Pinned {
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
    const isOutdated = (found: Earlier | undefined): boolean =>
      found !== undefined &&
      found.document.calculation !== CALCULATION &&
      found.document.customer === this.due.contract.customer &&
      digestOf(found.bill) === digestOf(bill);
    const wasAskedFor = this.setting.recalculate || state.hold !== undefined || state.approved === digestOf(bill);
    if (!wasAskedFor && sides.every((side) => isOutdated(earlier.get(side)))) return { outdated: true };

    const reasons = await this.reasons(bill, earlier);
    const hold = holdOf(bill, this);
    const reason = [...reasons.values()][0]?.en ?? null;
    const preview =
      this.setting.preview && previewOf(bill, this, this.setting.preview, { reason, wouldBeHeld: hold !== undefined });
    if (hold) return { ...this.hold(period, hold), preview };
    this.issue(this.withInstalmentsFixed(bill), sides, earlier, reasons);
    return { preview };
  }

  private bill(period: Month): Bill {
    const bill = billPeriod(
      { ...this.due.facts, instalmentsIn: (year) => this.state.instalments[year] },
      period,
      this.stateOf(period),
    );
    bill.account.use(this.due.contract.pin);
    return bill;
  }

  /** The ledger hears of a hold when it begins, changes or ends, and not on every run. */
  private hold(period: Month, hold: RecordedHold | undefined): Outcome {
    const about = { contract: this.due.contract.id, period };
    const before = this.stateOf(period).hold;
    if (hold?.reason !== before?.reason || hold?.detail !== before?.detail || hold?.digest !== before?.digest) {
      this.setting.writer.add(hold ? InvoiceHeld.draft({ ...about, ...hold }) : HoldLifted.draft(about));
    }
    return { hold };
  }

  private async earlier(revision: number): Promise<Earlier> {
    const { log, batch } = this.setting;
    const [event] = await readEvents(log, [{ stream: batch.ledger.stream, revision }]);
    const document = DocumentIssued.read(present(event, 'the document'));
    const events = await readPinned(log, document.pins);
    const facts = factsFrom(document.contract, events);
    return { document, events, bill: billPeriod(facts, document.period, facts.adjustments) };
  }

  private withInstalmentsFixed(bill: Bill): Bill {
    for (const [year, { values, source }] of bill.account.unfixed) {
      const all = { ...this.state.instalments[year]?.values, ...values };
      const pins = [this.due.contract.pin, ...source.pins];
      const event = this.setting.writer.add(
        InstalmentsFixed.draft({ contract: this.due.contract.id, year, values: all, pins }),
      );
      this.state = evolveContract(this.state, event);
    }
    return bill.account.unfixed.size > 0 ? this.bill(bill.period) : bill;
  }

  private async reasons(bill: Bill, earlier: ReadonlyMap<Side, Earlier>): Promise<Map<Side, Wording>> {
    const { log, batch } = this.setting;
    const isStored = ({ stream, revision }: Pin): boolean =>
      stream !== batch.ledger.stream || revision <= batch.ledger.revision;
    const events = earlier.size > 0 ? await readPinned(log, bill.account.pins.filter(isStored)) : [];
    return new Map([...earlier].map(([side, before]) => [side, reasonFor(before, { bill, events })]));
  }

  private issue(
    bill: Bill,
    sides: readonly Side[],
    earlier: ReadonlyMap<Side, Earlier>,
    reasons: ReadonlyMap<Side, Wording>,
  ): void {
    const { id: contract, customer, meteringPoint, tariff } = this.due.contract;
    const { period } = bill;
    for (const side of sides) {
      const [before, reason] = [earlier.get(side)?.document, reasons.get(side)];
      if (before?.kind === 'invoice') {
        this.add(bill, reason, {
          ...before,
          kind: 'credit-note',
          replaces: null,
          credits: before.number,
          ...turned(before),
        });
      }
      if (bill[side].lines.length === 0) continue;
      this.add(bill, reason, {
        kind: 'invoice',
        selfBilled: side === 'compensation',
        replaces: this.stateOf(period).credited[side]?.number ?? null,
        credits: null,
        contract,
        customer,
        meteringPoint,
        tariff,
        period,
        ...deliveredIn(bill),
        ...bill[side],
      });
    }
  }

  private add(bill: Bill, reason: Wording | undefined, content: Content): void {
    const { batch, writer, today } = this.setting;
    const number = batch.numbers.next(content.selfBilled ? content.customer : '');
    // The number is written first for the reader's sake, and last so that a credit note does not keep its invoice's.
    const document: StoredDocument = Object.assign({ number }, content, {
      number,
      reason: reason?.en ?? null,
      reasonSv: reason?.sv ?? null,
      issuedOn: today,
      dueOn: addDays(today, batch.company.daysToPay ?? DEFAULT_DAYS_TO_PAY),
      currency: 'SEK' as const,
      company: batch.company.id,
      program: VERSION,
      calculation: CALCULATION,
      gridCompany: partyOf(batch.company),
      customerPin: batch.customer(content.customer).pin,
      pins: bill.account.pins,
      digest: digestOf(bill),
    });
    const { revision } = writer.add(DocumentIssued.draft(document));
    this.periodStates.set(bill.period, afterDocument(this.stateOf(bill.period), revision, document));
  }
}

/** What a document says, apart from what it is given as it is issued. */
type Content = Omit<
  StoredDocument,
  | 'number'
  | 'reason'
  | 'reasonSv'
  | 'issuedOn'
  | 'dueOn'
  | 'currency'
  | 'company'
  | 'program'
  | 'calculation'
  | 'gridCompany'
  | 'customerPin'
  | 'pins'
  | 'digest'
>;
