import { addMonths, january, latest, type Month, monthOf, yearOf } from '#calendar/normal-time';
import type { Contract } from '#contracts/rules/contract';
import type { Reach } from '#tariffs/rules/functions';
import type { PriceList } from '#tariffs/rules/price-list';
import type { Purpose } from '#tariffs/rules/tariff';
import { furthest } from '#tariffs/rules/uses';
import { fixedValue } from './instalments';
import type { ContractState } from './ledger-state';
import { firstBilledMonth } from './periods';

/** One month more than a formula looks at, since a run of hours can go on from the month before. */
const LOOK_BACK: Record<Reach, (month: Month) => Month> = {
  month: (month) => month,
  previous: (month) => addMonths(month, -2),
  year: (month) => addMonths(january(month), -1),
  contract: () => '',
};

/** The first month whose figures it can take to work a month out. */
export function firstMonthNeeded(
  contract: Contract,
  prices: PriceList,
  state: ContractState,
  month: Month,
  purpose: Purpose,
): Month {
  const versions = prices.versionsOf(contract.tariff);
  const reach = furthest(versions.map((version) => version.reach[purpose]));
  const year = yearOf(month);
  const needsLastYear =
    year > yearOf(firstBilledMonth(contract)) &&
    versions.some((version) =>
      Object.keys(version.definition.lastYear ?? {}).some(
        (name) => fixedValue(state.instalments[year], { contract, prices, version, name, year }) === undefined,
      ),
    );
  const first = needsLastYear && reach !== 'contract' ? LOOK_BACK.year(addMonths(month, -12)) : LOOK_BACK[reach](month);
  return latest(first, monthOf(contract.from));
}
