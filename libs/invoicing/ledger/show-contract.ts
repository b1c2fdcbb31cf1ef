import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { present } from '#basics';
import { lineNamesOf, lineNamesSchema, listedContractSchema, loadContract, withDetails } from '#contracts';
import { Store } from '#event-store';
import { HOLD_REASONS, SIDES } from '#rating';
import { loadPriceList } from '#tariffs';
import { loadStates } from '../projections/ledger.projection';
import { STAND_CAUSES } from '../rules/ledger/ledger-events';
import { hasOpenApproval, type PeriodState } from '../rules/ledger/ledger-state';

const contractPeriodSchema = z.object({
  period: z.string(),
  invoices: z.array(z.string()).describe('The numbers of the invoices that stand.'),
  credited: z.array(z.string()).describe('The numbers of the invoices that have been credited and not replaced.'),
  approved: z.boolean().describe('It has an approval that no run has acted on.'),
  hold: z.object({ reason: z.enum(HOLD_REASONS), detail: z.string() }).nullable(),
  stand: z
    .object({ cause: z.enum(STAND_CAUSES), difference: z.string() })
    .nullable()
    .describe('A correction that has been left unissued, and what it would have added, with VAT.'),
  waived: z.array(z.string()),
  manualLines: z.array(
    z.object({ line: z.int(), description: z.string(), amount: z.string(), vatPercent: z.string() }),
  ),
});
export type ContractPeriod = z.infer<typeof contractPeriodSchema>;

export const shownContractSchema = listedContractSchema.extend({
  dispute: z.string().nullable().describe('Why a person holds all of its invoices.'),
  compensations: z
    .array(z.object({ outages: z.array(z.string()).readonly(), annualCost: z.string(), period: z.string() }))
    .describe('The outage periods that it is compensated for, each with the period that pays it.'),
  periods: z.array(contractPeriodSchema),
  lineNames: lineNamesSchema,
});
export type ShownContract = z.infer<typeof shownContractSchema>;

/** A contract, with what the ledger says of each of its periods. */
export class ShowContract extends Query<ShownContract> {
  constructor(readonly contract: string) {
    super();
  }
}

function shownPeriod(period: string, state: PeriodState): ContractPeriod {
  const { standing, credited, hold, stand, waivers, manualLines } = state;
  return {
    period,
    invoices: SIDES.flatMap((side) => standing[side]?.number ?? []),
    credited: SIDES.flatMap((side) => (standing[side] ? [] : (credited[side]?.number ?? []))),
    approved: hasOpenApproval(state),
    hold: hold ? { reason: hold.reason, detail: hold.detail } : null,
    stand: stand ? { cause: stand.cause, difference: stand.difference.owed } : null,
    waived: waivers.map(({ code }) => code),
    manualLines: manualLines.map(({ reference: { revision }, ...line }) => ({ line: revision, ...line })),
  };
}

@QueryHandler(ShowContract)
export class ShowContractHandler implements IQueryHandler<ShowContract> {
  constructor(private readonly store: Store) {}

  execute({ contract: id }: ShowContract): Promise<ShownContract> {
    return this.store.read(async (sql) => {
      const registered = await loadContract(sql, id);
      const [contract] = await withDetails(sql, [registered]);
      const states = (await loadStates(sql, [id], ''))(id);
      const periods = [...states.periods].map(([period, state]) => shownPeriod(period, state));
      periods.sort((a, b) => a.period.localeCompare(b.period));
      return {
        ...present(contract, id),
        dispute: states.contract.dispute ?? null,
        compensations: (states.contract.awards ?? []).map(({ outages, annualCost, billedIn }) => ({
          outages,
          annualCost,
          period: billedIn,
        })),
        periods,
        lineNames: lineNamesOf(registered, await loadPriceList(sql)),
      };
    });
  }
}
