import { groupBy, indexBy, present, unique } from '#basics';
import { addMonths, type Day, type Month, monthOf } from '#calendar';
import { endsYear, loadContracts, monthsOfPeriod, type RegisteredContract } from '#contracts';
import type { EventReference, Sql } from '#event-store';
import { type Company, type CustomerVersion, loadCustomers } from '#parties';
import { loadRatingInputs, type RatingInputs } from '#rating';
import { loadPriceList } from '#tariffs';
import { loadCompanies } from '../companies/load-companies';
import { loadLedger, loadSeries, loadStates } from '../ledger/ledger.projection';
import type { ContractState, PeriodState } from '../rules/ledger/ledger-state';
import { Numbers } from '../rules/ledger/numbers';
import { duePeriods } from '../rules/runs/due-periods';
import type { Due } from './due.projection';

export interface DueContract {
  readonly contract: RegisteredContract;
  readonly inputs: RatingInputs;
  readonly state: ContractState;
  readonly periodStates: ReadonlyMap<Month, PeriodState>;
  readonly periods: readonly Month[];
  /** Its mark once those periods are settled. */
  readonly next: Due;
}

/** All that it takes to settle some of one company's contracts, from one snapshot. */
export interface DueBatch {
  readonly company: Company;
  readonly ledger: EventReference;
  readonly numbers: Numbers;
  readonly contracts: readonly DueContract[];
  customer(id: string): CustomerVersion;
}

export async function loadDueBatch(
  sql: Sql,
  companyId: string,
  due: readonly Due[],
  lastDay: Day,
  withHistory: boolean,
): Promise<DueBatch> {
  const prices = await loadPriceList(sql);
  const company = present(
    (await loadCompanies(sql)).all.find(({ id }) => id === companyId),
    companyId,
  );
  const registered = indexBy(
    await loadContracts(
      sql,
      'id',
      due.map(({ contract }) => contract),
    ),
    ({ id }) => id,
  );
  const comparesWithHistory = withHistory || company.reviewLimitPercent !== undefined;
  const firstPeriodFor = ({ contract, day }: Due): Month => {
    // A bimonthly period holds the month before it too.
    const monthsBack = comparesWithHistory ? 12 : Number(registered.get(contract)?.billing === 'bimonthly');
    return day && addMonths(monthOf(day), -monthsBack);
  };
  const wanted = [];
  for (const [first, marks] of groupBy(due, firstPeriodFor)) {
    const statesOf = await loadStates(
      sql,
      marks.map(({ contract }) => contract),
      first,
    );
    for (const mark of marks) {
      const contract = present(registered.get(mark.contract), mark.contract);
      const { contract: state, periods: periodStates } = statesOf(contract.id);
      const { periods, next } = duePeriods(contract, mark.day, lastDay, periodStates.keys());
      const months = periods
        .flatMap((period) => monthsOfPeriod(contract, period))
        .map((month) => ({ month, purpose: endsYear(contract, month) ? ('yearEnd' as const) : ('monthly' as const) }));
      wanted.push({ contract, state, periodStates, periods, months, next: { ...mark, day: next } });
    }
  }
  // Numbers follow the order of the marks, however they were grouped.
  const places = new Map(due.map(({ contract }, place) => [contract, place]));
  wanted.sort((a, b) => (places.get(a.contract.id) ?? 0) - (places.get(b.contract.id) ?? 0));
  const customers = unique(
    wanted.flatMap(({ contract, periodStates }) => [
      contract.customer,
      ...[...periodStates.values()].flatMap(({ standing }) => Object.values(standing).map(({ customer }) => customer)),
    ]),
  );
  const versionsOf = await loadCustomers(sql, customers);
  const ledger = await loadLedger(sql, companyId);
  const series = (await loadSeries(sql, ['', ...customers])).filter((one) => one.company === companyId);
  return {
    company,
    ledger,
    numbers: new Numbers(company.numberPrefix, series, ledger.producers),
    contracts: await loadRatingInputs(sql, prices, wanted),
    customer: (id) => present(versionsOf(id).at(-1), `the customer ${id}`),
  };
}
