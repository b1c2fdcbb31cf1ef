import { Optional } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Caller } from '#basics';
import { addDays, type Day, dayAt, earliest, lastDayOf, type Month } from '#calendar';
import { loadContract } from '#contracts';
import { type LoggedEvent, retryOnConflict, type Sql, Store } from '#event-store';
import { unfinishedImports } from '#metering';
import { type Company, companyLacks } from '#parties';
import { companyOf } from '#tariffs';
import { loadCompanies } from '../companies/load-companies';
import { type HeldInvoice, heldInvoice, loadRecordedHolds } from '../holds/list-holds';
import { LedgerWriter } from '../ledger/ledger-writer';
import { DocumentIssued, type OfPeriod } from '../rules/ledger/ledger-events';
import type { Preview } from '../rules/runs/preview';
import { ContractSettler, type Setting } from './contract-settler';
import { loadDueBatch } from './due-batch';
import { type Due, loadAllAsDue, loadDue, loadDueOf, moveOn } from './due.projection';

/** Contracts to a snapshot. It takes several appends, so that one is projected while the next is worked out. */
const BATCH = 2000;

export interface SettleOptions {
  readonly through: Month;
  /** Only this contract. */
  readonly contract?: string;
  /** Stores nothing, and says what would be issued. */
  readonly dryRun?: boolean;
  /** Also rebills what differs only because this version calculates otherwise. */
  readonly recalculate?: boolean;
}

export interface Settled {
  /** How many documents were issued, or in a dry run would be. */
  readonly issued: number;
  /** All that is held up to the month, by this run or an earlier one. */
  readonly held: readonly HeldInvoice[];
  /** Invoices that stand, though this version would calculate them otherwise. */
  readonly outdated: readonly OfPeriod[];
  readonly warnings: readonly string[];
  /** In a dry run. */
  readonly previews?: readonly Preview[];
}

/** Issues all that is due up to a month, corrections too. Any number of runs, at once or not, bill nothing twice. */
export class Settle extends Command<Settled> {
  constructor(
    readonly options: SettleOptions,
    readonly caller: Caller,
  ) {
    super();
  }
}

/** Something outside the store that can forbid a run, by throwing. */
export abstract class SettlementGuard {
  abstract check(): Promise<void>;
}

type Cursor = Pick<Due, 'day' | 'contract'>;

class Run {
  issued = 0;
  readonly outdated: OfPeriod[] = [];
  readonly previews: Preview[] = [];
  /** In a dry run: the holds that would begin, change or end, which the ledger does not get to know. */
  readonly holds = new Map<string, HeldInvoice | undefined>();
  private looked = 0;
  private readonly today: Day;
  private readonly lastDay: Day;

  constructor(
    private readonly store: Store,
    private readonly command: Settle,
  ) {
    this.today = dayAt(store.clock());
    this.lastDay = earliest(lastDayOf(command.options.through), addDays(this.today, -1));
  }

  async settleCompany(company: string): Promise<void> {
    let after: Cursor | undefined = { day: '', contract: '' };
    while (after) {
      const cursor: Cursor = after;
      const due = await retryOnConflict(() => this.settleBatch(company, cursor));
      after = due[BATCH - 1];
      this.looked += due.length;
      this.command.caller.progress?.('contracts settled', this.looked);
    }
  }

  /** A recalculation does not go by the marks, since any other run may move them on meanwhile. */
  private findDue(sql: Sql, company: string, after: Cursor): Promise<Due[]> {
    const { contract, recalculate } = this.command.options;
    if (contract !== undefined) return loadDueOf(sql, contract);
    if (recalculate) return loadAllAsDue(sql, company, after.contract, BATCH);
    return loadDue(sql, company, this.lastDay, after, BATCH);
  }

  /** Decides on one snapshot and appends at its ledger's revision, so whoever else has written since makes it start over. */
  private async settleBatch(company: string, after: Cursor): Promise<Due[]> {
    const { store, today } = this;
    const {
      options: { dryRun = false, recalculate = false, contract: only },
      caller,
    } = this.command;
    const { due, batch } = await store.read(async (sql) => {
      const found = await this.findDue(sql, company, after);
      return {
        due: found,
        batch: found.length > 0 ? await loadDueBatch(sql, company, found, this.lastDay, dryRun) : undefined,
      };
    });
    if (!batch) return due;
    const writer = new LedgerWriter(batch.ledger, store.stamp(caller));
    const detail = only === undefined ? 'totals' : 'lines';
    const setting: Setting = {
      batch,
      writer,
      log: store.log,
      today,
      recalculate,
      preview: dryRun ? detail : undefined,
    };
    const outdated: OfPeriod[] = [];
    for (const one of batch.contracts) {
      const settler = new ContractSettler(setting, one);
      for (const period of one.periods) {
        const outcome = await settler.settle(period);
        if (outcome.outdated) outdated.push({ contract: one.contract.id, period });
        if (outcome.preview) this.previews.push(outcome.preview);
        if (dryRun)
          this.holds.set(
            `${period} ${one.contract.id}`,
            outcome.hold && heldInvoice(one.contract, period, outcome.hold),
          );
        if (!writer.isFull) continue;
        await this.issue(writer.take());
        if (!dryRun) store.readModels.projectInBackground();
      }
    }
    await this.issue(writer.take());
    const moved = batch.contracts.map(({ next }) => next);
    if (!dryRun) await moveOn(store.readModels.db, moved);
    this.outdated.push(...outdated);
    return due;
  }

  private async issue(events: readonly LoggedEvent[]): Promise<void> {
    if (!this.command.options.dryRun) await this.store.log.append(events);
    this.issued += events.filter((event) => DocumentIssued.is(event)).length;
  }
}

function lackWarning(companies: readonly Company[]): string[] {
  const lacking = companies.filter((company) => companyLacks(company).length > 0);
  if (lacking.length === 0) return [];
  const lacks = lacking.map((company) => `${company.id} (${companyLacks(company).join(', ')})`).join(', ');
  return [
    `A legal invoice needs details that are not set for ${lacks}. Set them with \`elnota companies import FILE\`.`,
  ];
}

@CommandHandler(Settle)
export class SettleHandler implements ICommandHandler<Settle> {
  constructor(
    private readonly store: Store,
    @Optional() private readonly guard?: SettlementGuard,
  ) {}

  async execute(command: Settle): Promise<Settled> {
    const { through, contract, dryRun } = command.options;
    if (!dryRun) await this.guard?.check();
    const { companies, unfinished } = await this.store.read(async (sql) => {
      const only = contract === undefined ? undefined : companyOf((await loadContract(sql, contract)).tariff);
      return {
        companies: (await loadCompanies(sql)).all.filter(({ id }) => id === (only ?? id)),
        unfinished: await unfinishedImports(sql),
      };
    }, command.caller.progress);

    const run = new Run(this.store, command);
    const issuers: Company[] = [];
    for (const company of companies) {
      const before = run.issued;
      await run.settleCompany(company.id);
      if (run.issued > before) issuers.push(company);
    }

    const { items } = await this.store.read((sql) =>
      loadRecordedHolds(sql, { contract, through, limit: Number.MAX_SAFE_INTEGER - 1 }),
    );
    const held = new Map([...items.map((hold) => [`${hold.period} ${hold.contract}`, hold] as const), ...run.holds]);
    const warnings = [
      ...unfinished.map(({ name }) => `The import of ${name} is unfinished. Run it again to complete it.`),
      ...lackWarning(issuers),
    ];
    return {
      issued: run.issued,
      held: [...held.values()].filter((hold) => hold !== undefined),
      outdated: run.outdated,
      warnings,
      previews: dryRun ? run.previews : undefined,
    };
  }
}
