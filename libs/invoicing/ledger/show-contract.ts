import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Month } from '#calendar';
import { type ListedContract, loadContract } from '#contracts';
import { Store } from '#event-store';
import { ERASED, loadCustomers } from '#parties';
import { type Hold, type ManualLine, SIDES } from '#rating';
import { loadStates } from './ledger.projection';

export interface ContractPeriod {
  readonly period: Month;
  /** The numbers of the invoices that stand. */
  readonly invoices: readonly string[];
  readonly hold: Hold | null;
  readonly waived: readonly string[];
  readonly manualLines: readonly (ManualLine & { readonly line: number })[];
}

export interface ShownContract extends ListedContract {
  /** Why a person holds all of its invoices. */
  readonly dispute: string | null;
  readonly periods: readonly ContractPeriod[];
}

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
      const { pin, ...contract } = await loadContract(sql, id);
      const customer = (await loadCustomers(sql, [contract.customer]))(contract.customer).at(-1);
      const states = (await loadStates(sql, [id], ''))(id);
      const periods = [...states.periods].map(([period, { standing, hold, waivers, manualLines }]) => ({
        period,
        invoices: SIDES.flatMap((side) => standing[side]?.number ?? []),
        hold: hold ? { reason: hold.reason, detail: hold.detail } : null,
        waived: waivers.map(({ code }) => code),
        manualLines: manualLines.map(({ pin: { revision }, ...line }) => ({ line: revision, ...line })),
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
