import { setTimeout as sleep } from 'node:timers/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, grouped } from '#basics';
import { loadContract } from '#contracts';
import { Store } from '#event-store';
import { unfinishedImports } from '#metering';
import { type Company, companyLacks } from '#parties';
import { companyOf, type Tariff } from '#tariffs';
import { loadCompanies } from '../companies/companies';
import { heldInvoiceSchema, loadRecordedHolds } from '../holds/list-holds';
import type { NumberedCompany } from '../rules/decisions/companies';
import { keyOf, ofPeriodSchema } from '../rules/ledger/ledger-events';
import { previewSchema } from '../rules/runs/preview';
import { Run, type SettleOptions } from './run';

const LEASE_POLL_MS = 100;

export const settledSchema = z.object({
  issued: z.int().describe('How many documents this run issued, or in a dry run would issue.'),
  statements: z.int().describe('How many statements it issued. A dry run does not count them.'),
  stands: z.int().describe('How many corrections it left unissued, as too small or too old.'),
  held: z
    .array(heldInvoiceSchema)
    .readonly()
    .describe('All that is held up to the month, by this run or an earlier one.'),
  outdated: z.array(ofPeriodSchema).readonly().describe('Invoices that this version would calculate otherwise.'),
  warnings: z.array(z.string()).readonly(),
  previews: z.array(previewSchema).readonly().optional().describe('Only a dry run has these.'),
});
export type Settled = z.infer<typeof settledSchema>;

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

@CommandHandler(Settle)
export class SettleHandler implements ICommandHandler<Settle> {
  constructor(
    private readonly store: Store,
    private readonly guard: SettlementGuard,
  ) {}

  async execute({ options, caller }: Settle): Promise<Settled> {
    const { through, contract, dryRun } = options;
    if (!dryRun) await this.guard.check();
    const { companies, unfinished } = await this.store.read(async (sql) => {
      const only = contract === undefined ? undefined : companyOf((await loadContract(sql, contract)).tariff);
      return {
        companies: (await loadCompanies(sql)).all.filter(({ id }) => id === (only ?? id)),
        unfinished: await unfinishedImports(sql),
      };
    }, caller.progress);

    const run = new Run(this.store, options, caller);
    const issuers: Company[] = [];
    const settle = async (company: NumberedCompany): Promise<void> => {
      const before = run.issued;
      await run.settleCompany(company);
      if (run.issued > before) issuers.push(company);
    };
    if (dryRun || contract !== undefined) for (const company of companies) await settle(company);
    else await this.inTurns(companies, settle, caller);

    const recorded = await this.store.read((sql) => loadRecordedHolds(sql, { contract, through }));
    const held = new Map([...recorded.map((hold) => [keyOf(hold), hold] as const), ...run.holds]);
    const warnings = [
      ...unfinished.map(({ name }) => `The import of ${name} is unfinished. Run it again to complete it.`),
      ...lackWarning(issuers),
      ...[...run.agedVersions.values()].map(ageWarning),
      ...(run.postponed.length > 0
        ? [
            `Readings are still coming for ${grouped(run.postponed.length)} of the contracts, such as ${run.postponed[0]}. The next run settles them.`,
          ]
        : []),
    ];
    return {
      issued: run.issued,
      statements: run.statements,
      stands: run.stands,
      held: [...held.values()].filter((hold) => hold !== undefined),
      outdated: [...run.outdated.values()],
      warnings,
      previews: dryRun ? run.previews : undefined,
    };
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
