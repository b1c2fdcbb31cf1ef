import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { listedContractSchema, loadContract } from '#contracts';
import { Store } from '#event-store';
import { ERASED, loadCustomers } from '#parties';
import { HOLD_REASONS, SIDES } from '#rating';
import { loadStates } from '../projections/ledger.projection';

const contractPeriodSchema = z.object({
  period: z.string(),
  invoices: z.array(z.string()).describe('The numbers of the invoices that stand.'),
  hold: z.object({ reason: z.enum(HOLD_REASONS), detail: z.string() }).nullable(),
  waived: z.array(z.string()),
  manualLines: z.array(
    z.object({ line: z.int(), description: z.string(), amount: z.string(), vatPercent: z.string() }),
  ),
});
export type ContractPeriod = z.infer<typeof contractPeriodSchema>;

export const shownContractSchema = listedContractSchema.extend({
  dispute: z.string().nullable().describe('Why a person holds all of its invoices.'),
  periods: z.array(contractPeriodSchema),
});
export type ShownContract = z.infer<typeof shownContractSchema>;

/** A contract, with what the ledger says of each of its periods. */
export class ShowContract extends Query<ShownContract> {
  constructor(readonly contract: string) {
    super();
  }
}

@QueryHandler(ShowContract)
export class ShowContractHandler implements IQueryHandler<ShowContract> {
  constructor(private readonly store: Store) {}

  execute({ contract: id }: ShowContract): Promise<ShownContract> {
    return this.store.read(async (sql) => {
      const { reference, ...contract } = await loadContract(sql, id);
      const customer = (await loadCustomers(sql, [contract.customer]))(contract.customer).at(-1);
      const states = (await loadStates(sql, [id], ''))(id);
      const periods = [...states.periods].map(([period, { standing, hold, waivers, manualLines }]) => ({
        period,
        invoices: SIDES.flatMap((side) => standing[side]?.number ?? []),
        hold: hold ? { reason: hold.reason, detail: hold.detail } : null,
        waived: waivers.map(({ code }) => code),
        manualLines: manualLines.map(({ reference: { revision }, ...line }) => ({ line: revision, ...line })),
      }));
      periods.sort((a, b) => a.period.localeCompare(b.period));
      return {
        ...contract,
        customerDetails: customer?.details ?? ERASED,
        dispute: states.contract.dispute ?? null,
        periods,
      };
    });
  }
}
