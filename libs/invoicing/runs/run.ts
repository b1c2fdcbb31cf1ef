import type { Caller } from '#basics';
import { addDays, type Day, dayAt, earliest, lastDayOf, type Month } from '#calendar';
import { retryOnConflict, type Sql, type Store } from '#event-store';
import { type HeldInvoice, heldInvoice } from '../holds/list-holds';
import { LedgerWriter } from '../ledger/ledger-writer';
import { DocumentIssued, keyOf, type OfPeriod } from '../rules/ledger/ledger-events';
import { evolve, periodState } from '../rules/ledger/ledger-state';
import { decideSettlement } from '../rules/runs/decide-settlement';
import { type Preview, previewOf } from '../rules/runs/preview';
import { proposalFor } from '../rules/runs/proposal';
import { type Due, type DueCursor, loadAllAsDue, loadDue, loadDueOf, moveOn } from '../projections/due.projection';
import { type RunBatch, type DueContract, loadBatch } from './load-batch';
import { loadCorrected } from './load-corrected';

const CONTRACTS_PER_BATCH = 2000;

export interface SettleOptions {
  readonly through: Month;
  /** Settles only this contract. */
  readonly contract?: string;
  /** Stores nothing, and says what would be issued. */
  readonly dryRun?: boolean;
  /** Also rebills what differs only because this version calculates otherwise. */
  readonly recalculate?: boolean;
}

/** One settlement run. It loads due contracts in batches, has each period decided, and appends the events. */
export class Run {
  issued = 0;
  /** By `keyOf`, so that a batch that starts over reports nothing twice. */
  readonly outdated = new Map<string, OfPeriod>();
  readonly previews: Preview[] = [];
  /** The holds as a dry run would leave them, by `keyOf`. The ledger does not get to know them. */
  readonly holds = new Map<string, HeldInvoice | undefined>();
  private contractsSettled = 0;
  private readonly today: Day;
  private readonly lastDay: Day;

  constructor(
    private readonly store: Store,
    private readonly options: SettleOptions,
    private readonly caller: Caller,
  ) {
    this.today = dayAt(store.clock());
    this.lastDay = earliest(lastDayOf(options.through), addDays(this.today, -1));
  }

  async settleCompany(company: string): Promise<void> {
    let after: DueCursor | undefined = { day: '', contract: '' };
    while (after) {
      const cursor: DueCursor = after;
      const marks = await retryOnConflict(() => this.settleBatch(company, cursor));
      after = marks[CONTRACTS_PER_BATCH - 1];
      this.contractsSettled += marks.length;
      this.caller.progress?.('contracts settled', this.contractsSettled);
    }
  }

  /** A recalculation does not go by the marks, since any other run may move them on meanwhile. */
  private findDue(sql: Sql, company: string, after: DueCursor): Promise<Due[]> {
    const { contract, recalculate } = this.options;
    if (contract !== undefined) return loadDueOf(sql, contract);
    if (recalculate) return loadAllAsDue(sql, company, after.contract, CONTRACTS_PER_BATCH);
    return loadDue(sql, company, this.lastDay, after, CONTRACTS_PER_BATCH);
  }

  /** Appends at the snapshot's revision, so it throws `Conflict` if anyone else has written to the ledger since. */
  private async settleBatch(company: string, after: DueCursor): Promise<Due[]> {
    const { store, options } = this;
    const { marks, batch } = await store.read(async (sql) => {
      const marks = await this.findDue(sql, company, after);
      if (marks.length === 0) return { marks };
      return { marks, batch: await loadBatch(sql, company, marks, this.lastDay, options.dryRun) };
    });
    if (!batch) return marks;
    const writer = new LedgerWriter(batch.head, store.stamp(this.caller));
    for (const due of batch.contracts) await this.settleContract(due, batch, writer);
    await this.append(writer);
    const moved = batch.contracts.map(({ next }) => next);
    if (!options.dryRun) await moveOn(store.readModels.db, moved);
    return marks;
  }

  private async settleContract(due: DueContract, { head, numbers }: RunBatch, writer: LedgerWriter): Promise<void> {
    const { store, today } = this;
    const { dryRun, recalculate, contract: only } = this.options;
    const { company, contract, inputs, suspicion, customerOf } = due;
    let { ledger } = due;
    for (const period of due.periods) {
      const { bill, sides } = proposalFor({ contract, inputs, ledger }, period);
      const { earlier, referenced } = await loadCorrected(store.log, head, ledger, { bill, sides });
      const { stamp } = writer;
      const state = {
        company,
        contract,
        inputs,
        suspicion,
        customerOf,
        ledger,
        numbers,
        earlier,
        referenced,
        head: writer.head,
        stamp,
      };
      const { events, reason, outdated } = decideSettlement({ bill, sides, today, recalculate }, state);
      ledger = writer.add(events).reduce(evolve, ledger);
      for (const { type, data } of events) if (type === 'DocumentIssued') numbers.record(data);

      const of = { contract: contract.id, period };
      if (outdated) this.outdated.set(keyOf(of), of);
      else this.outdated.delete(keyOf(of));
      if (dryRun) {
        const { hold } = periodState(ledger, period);
        this.holds.set(keyOf(of), hold && heldInvoice(contract, period, hold));
        const about = { reason, wouldBeHeld: hold !== undefined, withLines: only !== undefined };
        if (sides.length > 0 && !outdated) this.previews.push(previewOf(bill, state.ledger, about));
      }
      if (!writer.isFull) continue;
      await this.append(writer);
      // Another thread projects this append while the next one is worked out.
      if (!dryRun) store.readModels.projectInBackground();
    }
  }

  private async append(writer: LedgerWriter): Promise<void> {
    const events = writer.take();
    if (!this.options.dryRun) await this.store.log.append(events);
    this.issued += events.filter((event) => DocumentIssued.is(event)).length;
  }
}
