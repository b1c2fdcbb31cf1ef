import { setTimeout as sleep } from 'node:timers/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { allPages, type Caller, grouped, NotFound, quoted, ValidationError } from '#basics';
import { dayAt } from '#calendar';
import { loadContract } from '#contracts';
import { Store } from '#event-store';
import { unfinishedImports } from '#metering';
import { type Company, companyLacks } from '#parties';
import { companyOf, type Tariff } from '#tariffs';
import { loadCompanies } from '../companies/companies';
import { type HeldInvoice, heldInvoiceSchema, loadRecordedHolds, notPast } from '../holds/list-holds';
import type { NumberedCompany } from '../rules/decisions/companies';
import { keyOf, type OfPeriod, ofPeriodSchema } from '../rules/ledger/ledger-events';
import { type Preview, previewSchema, previewSummarySchema, summaryOf } from '../rules/runs/preview';
import type { Plan } from './plan';
import { MAX_NUMBERS, Run, type SettleOptions } from './run';
import { doubtAboutClock, trustClock } from './trusted-time';

const LEASE_POLL_MS = 100;

export const settledSchema = z.object({
  issued: z.int().describe('How many documents this run issued, or in a dry run would issue.'),
  issuedOn: z.iso.date().describe('The day that they are dated.'),
  numbers: z.array(z.string()).readonly().describe(`Those of the first ${MAX_NUMBERS}. A dry run gives none.`),
  statements: z.int().describe('How many statements it issued. A dry run does not count them.'),
  stands: z.int().describe('How many corrections it left unissued, as too small or too old.'),
  held: z
    .array(heldInvoiceSchema)
    .readonly()
    .describe('All that is held up to the month, by this run or an earlier one.'),
  heldCount: z.int(),
  outdated: z.array(ofPeriodSchema).readonly().describe('Invoices that this version would calculate otherwise.'),
  outdatedCount: z.int(),
  warnings: z.array(z.string()).readonly(),
  previews: z.array(previewSchema).readonly().optional().describe('Only a dry run has these and the later fields.'),
  previewCount: z.int().optional(),
  ...previewSummarySchema.partial().shape,
  plan: z.string().optional().describe('Stands for just these documents, so that a run can be kept to them.'),
});
export type Settled = z.infer<typeof settledSchema>;

/** The lists grow with the run, so they wait on disk until they are read. */
export interface SettledRun extends Omit<Settled, 'held' | 'outdated' | 'previews'> {
  readonly held: Iterable<HeldInvoice>;
  readonly outdated: Iterable<OfPeriod>;
  readonly previews?: Iterable<Preview>;
}

/** Issues all that is due up to a month, corrections too. Any number of runs, at once or not, bill nothing twice. */
export class Settle extends Command<SettledRun> {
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

function lackWarning(companies: readonly Company[]): string[] {
  const lacking = companies.filter((company) => companyLacks(company).length > 0);
  if (lacking.length === 0) return [];
  const lacks = lacking.map((company) => `${company.id} (${companyLacks(company).join(', ')})`).join(', ');
  return [
    `A legal invoice needs details that are not set for ${lacks}. Set them with \`elnota companies import FILE\`.`,
  ];
}

function ageWarning({ definition: { id, from } }: Tariff): string {
  return `${id} is billed on the price list that came with Elnota, which dates from ${from}. Check that it still holds, and give today's prices with \`elnota tariffs reprice\`.`;
}

function leftWarning(cause: string, contracts: readonly string[]): string[] {
  if (contracts.length === 0) return [];
  return [
    `${cause} ${grouped(contracts.length)} of the contracts, such as ${contracts[0]}. The next run settles them.`,
  ];
}

async function previewsOf({ previews, plan }: Run, { limit, largest }: SettleOptions): Promise<Partial<SettledRun>> {
  const { largest: chosen, ...summary } = await summaryOf(previews.first(), largest ?? 0);
  return {
    previews: largest === undefined ? previews.first(limit) : chosen,
    previewCount: previews.length,
    ...summary,
    plan: await plan.digest(),
  };
}

@CommandHandler(Settle)
export class SettleHandler implements ICommandHandler<Settle> {
  constructor(
    private readonly store: Store,
    private readonly guard: SettlementGuard,
  ) {}

  async execute({ options, caller }: Settle): Promise<SettledRun> {
    const { through, contract, company, dryRun, limit } = options;
    if (!dryRun) await this.guard.check();
    const { companies, unfinished } = await this.store.read(async (sql) => {
      const only = contract === undefined ? company : companyOf((await loadContract(sql, contract)).tariff);
      const asked = (await loadCompanies(sql)).all.filter(({ id }) => id === (only ?? id) && id === (company ?? id));
      if (company !== undefined && asked.length === 0) {
        const what = contract === undefined ? '' : ` with the contract ${quoted(contract)}`;
        throw new NotFound(`there is no grid company ${quoted(company)}${what}`, ['company']);
      }
      return { companies: asked, unfinished: caller.company === undefined ? await unfinishedImports(sql) : [] };
    }, caller.progress);

    const run = new Run(this.store, options, caller, await this.checkedPlan(companies, options, caller));
    const issuers: Company[] = [];
    const settle = async (one: NumberedCompany): Promise<void> => {
      const before = run.issued;
      await run.settleCompany(one);
      if (run.issued > before) issuers.push(one);
    };
    const listRecordedHolds = async (): Promise<void> => {
      const pages = allPages((after) =>
        this.store.read((sql) =>
          loadRecordedHolds(sql, { contract, company, through: notPast(dayAt(this.store.clock()), through), after }),
        ),
      );
      for await (const page of pages) for (const hold of page) run.holds.set(keyOf(hold), hold);
    };
    if (dryRun) await listRecordedHolds();
    if (dryRun || contract !== undefined) for (const one of companies) await settle(one);
    else await this.inTurns(companies, settle, caller);
    if (!dryRun) {
      await listRecordedHolds();
      // Whoever settles one company or contract does not vouch for the clock on behalf of the others.
      if ((contract ?? company) === undefined || !(await doubtAboutClock(this.store))) await trustClock(this.store);
    }

    const warnings = [
      ...unfinished.map(({ name }) => `The import of ${name} is unfinished. Run it again to complete it.`),
      ...lackWarning(issuers),
      ...[...run.agedVersions.values()].map(ageWarning),
      ...leftWarning('Readings are still coming for', run.postponed),
      ...leftWarning('Since the dry run, something has changed for', [...run.unplanned]),
    ];
    return {
      issued: run.issued,
      issuedOn: run.issuedOn,
      numbers: run.numbers,
      statements: run.statements,
      stands: run.stands,
      held: run.holds.first(limit),
      heldCount: run.holds.length,
      outdated: run.outdated.first(limit),
      outdatedCount: run.outdated.length,
      warnings,
      ...(dryRun && (await previewsOf(run, options))),
    };
  }

  /** The plan is worked out again, since nothing of a dry run is stored. */
  private async checkedPlan(
    companies: readonly NumberedCompany[],
    options: SettleOptions,
    caller: Caller,
  ): Promise<Plan | undefined> {
    if (options.plan === undefined) return undefined;
    const trial = new Run(this.store, { ...options, dryRun: true }, caller);
    for (const company of companies) await trial.settleCompany(company);
    if ((await trial.plan.digest()) === options.plan) return trial.plan;
    const message = 'the run would no longer issue what its dry run showed: look at it again';
    throw new ValidationError('amount-changed', message, ['plan']);
  }

  /** Runs that meet share out the companies. Each comes back to those that another had, and finds them settled. */
  private async inTurns(
    companies: readonly NumberedCompany[],
    settle: (company: NumberedCompany) => Promise<void>,
    { progress }: Caller,
  ): Promise<void> {
    for (let left = companies; ;) {
      const taken: NumberedCompany[] = [];
      for (const company of left)
        if (!(await this.store.leases.holding(`settles ${company.id}`, () => settle(company)))) taken.push(company);
      if (taken.length === 0) return;
      progress?.('companies that another run is settling', taken.length);
      left = taken;
      await sleep(LEASE_POLL_MS);
    }
  }
}
