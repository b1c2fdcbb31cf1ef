import { partition } from 'es-toolkit/array/partition';
import { breathe, type Caller, indexBy } from '#basics';
import { addDays, type Day, dayAt, earliest, lastDayOf, type Month } from '#calendar';
import { Conflict, retryOnConflict, type Sql, type Store } from '#event-store';
import { foldStreams } from '#metering';
import type { Bill } from '#rating';
import { Listing } from '#staging';
import type { Tariff } from '#tariffs';
import { type HeldInvoice, heldInvoice } from '../holds/list-holds';
import { LedgerWriter } from '../ledger/ledger-writer';
import { type Due, type DueCursor, loadAllAsDue, loadDue, loadDueOf, moveOn } from '../projections/due.projection';
import { entryOf } from '../projections/ledger-entries';
import type { NumberedCompany } from '../rules/decisions/companies';
import { DocumentIssued, InvoiceStands, keyOf, type OfPeriod } from '../rules/ledger/ledger-events';
import { evolve, periodState } from '../rules/ledger/ledger-state';
import { decideAwards } from '../rules/outages/awards';
import { decideSettlement } from '../rules/runs/decide-settlement';
import { type Addressing, invoiceDateOf } from '../rules/runs/issuing';
import { type Preview, previewOf } from '../rules/runs/preview';
import { proposalFor } from '../rules/runs/proposal';
import { issueStatements } from '../statements/issue-statements';
import { loadAddressing } from './load-addressing';
import { type DueContract, loadBatch, type RunBatch } from './load-batch';
import { loadCorrected } from './load-corrected';
import { Plan } from './plan';

const CONTRACTS_PER_BATCH = 2000;
/** If more events than these have come between, it is quicker to take a new snapshot than to look at them. */
const MAX_BETWEEN = 1000;

/** A contract whose readings have gone on coming after this many folds is left to the next run. */
const MAX_FOLDS = 5;

export const MAX_NUMBERS = 100;

export interface SettleOptions {
  readonly through: Month;
  /** Settles only this contract. */
  readonly contract?: string;
  /** Settles only this grid company's contracts. */
  readonly company?: string;
  /** Lists at most this many holds, previews and outdated invoices. All are counted. */
  readonly limit?: number;
  /** Stores nothing, and says what would be issued. */
  readonly dryRun?: boolean;
  /** A dry run then previews only so many of the periods that it would issue, with the largest change first. */
  readonly largest?: number;
  /** The digest of a dry run's plan. The run is refused unless it would issue just that. */
  readonly plan?: string;
  /** Also rebills what differs only because this version calculates otherwise. */
  readonly recalculate?: boolean;
  /** The day that its documents and statements are dated. It is today by default. */
  readonly invoiceDate?: Day;
}

type Batch = RunBatch & { readonly addressingOf?: (bill: Bill) => Promise<Addressing> };

/** One settlement run. It loads due contracts in batches, has each period decided, and appends the events. */
export class Run {
  issued = 0;
  /** Those of the first documents that it has issued. */
  readonly numbers: string[] = [];
  statements = 0;
  /** The corrections that it has left unissued. */
  stands = 0;
  /** These are listed by `keyOf`, so that a batch that starts over reports nothing twice. */
  readonly outdated = new Listing<OfPeriod>();
  readonly previews = new Listing<Preview>();
  /** A dry run changes these as it would have changed the ledger's. */
  readonly holds = new Listing<HeldInvoice>();
  /** The contracts that were left to the next run. */
  readonly postponed: string[] = [];
  /** Only a dry run fills this in. */
  readonly plan = new Plan();
  /** The contracts that were left to the next run, since they have changed after the plan was checked. */
  readonly unplanned = new Set<string>();
  /** By tariff: a shipped version that has priced an invoice although it was over a year old. */
  readonly agedVersions = new Map<string, Tariff>();
  readonly issuedOn: Day;
  private contractsSettled = 0;
  private hasOutdated = false;
  private readonly today: Day;
  private readonly lastDay: Day;

  constructor(
    private readonly store: Store,
    private readonly options: SettleOptions,
    private readonly caller: Caller,
    private readonly keptTo?: Plan,
  ) {
    this.today = dayAt(store.clock());
    this.lastDay = earliest(lastDayOf(options.through), addDays(this.today, -1));
    this.issuedOn = invoiceDateOf(options.invoiceDate, this.today, this.lastDay);
  }

  async settleCompany(numbered: NumberedCompany): Promise<void> {
    const [company, { contract, dryRun }] = [numbered.id, this.options];
    let after: DueCursor | undefined = { day: '', contract: '' };
    while (after) {
      const cursor: DueCursor = after;
      const marks = await this.store.read((sql) => this.findDue(sql, company, cursor), this.caller.progress);
      await this.settleMarked(company, marks);
      after = marks[CONTRACTS_PER_BATCH - 1];
      this.contractsSettled += marks.length;
      this.caller.progress?.('contracts settled', this.contractsSettled);
    }
    if (!dryRun)
      this.statements += await issueStatements(
        this.store,
        numbered,
        { contract, issuedOn: this.issuedOn },
        this.caller,
      );
  }

  /** A recalculation does not go by the marks, since any other run may move them on meanwhile. */
  private findDue(sql: Sql, company: string, after: DueCursor): Promise<Due[]> {
    const { contract, recalculate } = this.options;
    if (contract !== undefined) return loadDueOf(sql, contract);
    if (recalculate) return loadAllAsDue(sql, company, after.contract, CONTRACTS_PER_BATCH);
    return loadDue(sql, company, this.lastDay, after, CONTRACTS_PER_BATCH);
  }

  /** Takes new snapshots until all of these contracts are settled. */
  private settleMarked(company: string, marks: readonly Due[]): Promise<void> {
    const { store, options, today, lastDay } = this;
    let [left, folds] = [marks, 0];
    return retryOnConflict(async () => {
      if (left.length === 0) return;
      const batch = await store.read(async (sql): Promise<Batch> => {
        const loaded = await loadBatch(sql, company, left, { today, lastDay, withHistory: options.dryRun });
        return options.dryRun
          ? loaded
          : { ...loaded, addressingOf: await loadAddressing(sql, store.log, loaded.contracts) };
      });
      // A document must rest on lasting events.
      const [open, contracts] = partition(batch.contracts, ({ live }) => live.length > 0 && !options.dryRun);
      const settled = indexBy(await this.settleBatch({ ...batch, contracts }), ({ contract }) => contract.id);
      const postponed = open.length > 0 && ++folds > MAX_FOLDS ? open.map(({ contract }) => contract.id) : [];
      this.postponed.push(...postponed);
      await foldStreams(
        store,
        open.flatMap(({ live }) => live),
        this.caller,
      );
      const moved = left.flatMap((mark) => {
        const next = settled.get(mark.contract)?.next;
        return next === undefined || this.unplanned.has(mark.contract) ? [] : { ...mark, day: next };
      });
      if (!options.dryRun) await moveOn(store, moved);
      left = left.filter(({ contract }) => !settled.has(contract) && !postponed.includes(contract));
      if (left.length > 0) throw new Conflict(batch.head.stream);
    });
  }

  /**
   * Appends at the snapshot's revision, and returns the contracts that are settled. If someone else has written meanwhile,
   * the snapshot still holds for the contracts that they left alone, so only the last append is worked out again.
   */
  private async settleBatch(batch: Batch): Promise<DueContract[]> {
    const settled: DueContract[] = [];
    let { head, numbers, contracts: waiting } = batch;
    while (waiting.length > 0) {
      const [writer, next] = [new LedgerWriter(head, this.store.stamp(this.caller)), numbers.copy()];
      let count = 0;
      try {
        for (const due of waiting) {
          count++;
          await breathe();
          if (await this.settleContract(due, { ...batch, numbers: next }, writer)) break;
        }
        await this.append(writer);
        settled.push(...waiting.slice(0, count));
        [head, numbers, waiting] = [writer.head, next, waiting.slice(count)];
      } catch (error) {
        if (!(error instanceof Conflict)) throw error;
        const between = (await this.store.log.read(head.stream, head.revision + 1, head.revision + MAX_BETWEEN)).map(
          entryOf,
        );
        const last = between.at(-1);
        if (!last || between.length === MAX_BETWEEN || between.some(({ document }) => document)) break;
        const touched = new Set(between.map(({ contract }) => contract));
        [head, waiting] = [last.event.reference, waiting.filter(({ contract }) => !touched.has(contract.id))];
      }
    }
    return settled;
  }

  /** Returns whether it is time to append. A contract with a long history may need several appends of its own. */
  private async settleContract(
    due: DueContract,
    { head, numbers, addressingOf }: Batch,
    writer: LedgerWriter,
  ): Promise<boolean> {
    const { store, today, issuedOn } = this;
    const { dryRun, recalculate, contract: only } = this.options;
    const { company, contract, inputs, suspicion, customerOf, outagePeriods } = due;
    let { ledger } = due;
    if (outagePeriods) ledger = writer.add(decideAwards({ contract, ledger, outagePeriods })).reduce(evolve, ledger);
    let isFull = false;
    for (const period of due.periods) {
      if (writer.isFull) await this.append(writer);
      const { bill, sides } = proposalFor({ contract, inputs, ledger }, period);
      const { earlier, referenced } = await loadCorrected(store.log, head, ledger, { bill, sides });
      const { facility, recipientPinOf } = (sides.length > 0 && (await addressingOf?.(bill))) || {};
      const { stamp } = writer;
      const state = {
        today,
        company,
        contract,
        inputs,
        suspicion,
        customerOf,
        ledger,
        numbers,
        earlier,
        referenced,
        facility,
        recipientPinOf,
        head: writer.head,
        stamp,
      };
      const { events, reason, outdated, stands } = decideSettlement({ bill, sides, issuedOn, recalculate }, state);
      const of = { contract: contract.id, period };
      if (this.keptTo?.allows(of, events) === false) {
        this.unplanned.add(contract.id);
        break;
      }
      ledger = writer.add(events).reduce(evolve, ledger);
      for (const { type, data } of events) if (type === 'DocumentIssued') numbers.record(data);
      if (events.some((event) => event.type === 'DocumentIssued' && event.data.kind !== 'credit-note'))
        for (const { tariff, month } of bill.months)
          if (tariff.isAgedIn(month)) this.agedVersions.set(tariff.definition.id, tariff);

      if (outdated || this.hasOutdated) this.outdated.set(keyOf(of), outdated ? of : undefined);
      this.hasOutdated ||= Boolean(outdated);
      if (dryRun) {
        const { hold } = periodState(ledger, period);
        this.plan.note(of, events);
        this.holds.set(keyOf(of), hold && heldInvoice(contract, period, hold));
        const about = { reason, wouldBeHeld: hold !== undefined, withLines: only !== undefined };
        if (sides.length > 0 && !outdated && !stands)
          this.previews.set(keyOf(of), previewOf(bill, state.ledger, about));
      }
      isFull ||= writer.isFull;
    }
    return isFull;
  }

  private async append(writer: LedgerWriter): Promise<void> {
    const { log, readModels } = this.store;
    const { isFull } = writer;
    const events = writer.take();
    if (!this.options.dryRun) await log.append(events);
    // Another thread projects this append while the next one is worked out.
    if (isFull && !this.options.dryRun) readModels.projectInBackground();
    const documents = events.filter((event) => DocumentIssued.is(event));
    this.issued += documents.length;
    for (const event of this.options.dryRun ? [] : documents.slice(0, MAX_NUMBERS - this.numbers.length))
      this.numbers.push(DocumentIssued.read(event).number);
    this.stands += events.filter((event) => InvoiceStands.is(event)).length;
  }
}
