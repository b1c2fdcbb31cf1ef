import { groupBy, indexBy, present, unique } from '#basics';
import { addMonths, type Day, type Month, monthOf } from '#calendar';
import { loadContracts, MONTHS_IN_PERIOD, monthsOfPeriod } from '#contracts';
import type { EventReference, Sql } from '#event-store';
import { type CustomerVersion, loadCustomers } from '#parties';
import { loadRatingInputs, loadSuspicions } from '#rating';
import { loadPriceList } from '#tariffs';
import { loadCompanies } from '../companies/companies';
import { loadOutagePeriods } from '../outages/load-outage-states';
import { type DueCursor, FROM_THE_START } from '../projections/due.projection';
import { loadLedger, loadSeries, loadStates } from '../projections/ledger.projection';
import type { LedgerState } from '../rules/ledger/ledger-state';
import { Numbers } from '../rules/ledger/numbers';
import type { OutagePeriod } from '../rules/outages/outage-periods';
import { duePeriods } from '../rules/runs/due-periods';
import type { ContractSnapshot } from '../rules/runs/proposal';

export interface DueContract extends ContractSnapshot {
  readonly periods: readonly Month[];
  /** The day of its mark once those periods are settled. */
  readonly next: Day;
  /** Only a contract that is looked at from its start, as after an amendment, has its awards decided anew. */
  readonly outagePeriods?: readonly OutagePeriod[];
  /** The live streams that its readings rest on. */
  readonly live: readonly string[];
}

/** All that it takes to settle some of one company's contracts, from one snapshot. */
export interface RunBatch {
  readonly head: EventReference;
  readonly numbers: Numbers;
  readonly contracts: readonly DueContract[];
}

/** The contracts keep the order of their marks. `withHistory` loads the year before too, which a preview compares with. */
export async function loadBatch(
  sql: Sql,
  companyId: string,
  marks: readonly DueCursor[],
  { today, lastDay, withHistory = false }: { today: Day; lastDay: Day; withHistory?: boolean },
): Promise<RunBatch> {
  const { all } = await loadCompanies(sql);
  const company = present(
    all.find(({ id }) => id === companyId),
    companyId,
  );
  const idsOf = (some: readonly DueCursor[]): string[] => some.map(({ contract }) => contract);
  const registered = indexBy(await loadContracts(sql, 'id', idsOf(marks)), ({ id }) => id);

  const comparesWithHistory = withHistory || company.reviewLimitPercent !== undefined;
  const firstPeriodFor = ({ contract, day }: DueCursor): Month => {
    // A period has the manual lines of all its months.
    const monthsBack = comparesWithHistory ? 12 : MONTHS_IN_PERIOD[registered.get(contract)?.billing ?? 'monthly'] - 1;
    return day && addMonths(monthOf(day), -monthsBack);
  };
  const ledgers = new Map<string, LedgerState>();
  for (const [first, some] of groupBy(marks, firstPeriodFor)) {
    const ledgerOf = await loadStates(sql, idsOf(some), first);
    for (const id of idsOf(some)) ledgers.set(id, ledgerOf(id));
  }

  const wanted = marks.map((mark) => {
    const contract = present(registered.get(mark.contract), mark.contract);
    const ledger = present(ledgers.get(mark.contract), mark.contract);
    const { periods, next } = duePeriods(contract, mark.day, lastDay, ledger.periods.keys());
    const months = periods
      .flatMap((period) => monthsOfPeriod(contract, period))
      .map((month) => ({ month, purpose: 'monthly' as const }));
    return { contract, state: ledger.contract, months, ledger, periods, next };
  });
  const customers = unique(
    wanted.flatMap(({ contract, ledger }) => [
      contract.customer,
      ...[...ledger.periods.values()].flatMap(({ standing }) =>
        Object.values(standing).map(({ customer }) => customer),
      ),
    ]),
  );
  const versionsOf = await loadCustomers(sql, customers);
  const customerOf = (id: string): CustomerVersion => present(versionsOf(id).at(-1), `the customer ${id}`);
  const { producers, ...head } = await loadLedger(sql, companyId);
  const series = (await loadSeries(sql, ['', ...customers])).filter((one) => one.company === companyId);
  const rated = await loadRatingInputs(sql, await loadPriceList(sql), wanted);
  const suspicions = await loadSuspicions(sql, company, rated);
  const amended = marks.flatMap(({ contract, day }) => (day === FROM_THE_START && registered.get(contract)) || []);
  const struck = await loadOutagePeriods(sql, amended);
  return {
    head,
    numbers: new Numbers(company.numberPrefix, series, producers),
    contracts: rated.map(({ contract, inputs, ledger, periods, next, live }) => ({
      today,
      company,
      contract,
      inputs,
      suspicion: suspicions.get(contract.id),
      ledger,
      customerOf,
      periods,
      next,
      outagePeriods: struck.get(contract),
      live,
    })),
  };
}
