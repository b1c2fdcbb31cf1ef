import { addMonths, january, latest, type Month, monthOf, yearOf } from '#calendar';
import { type Contract, firstBilledMonth } from '#contracts/rules';
import { furthest, type PriceList, type Purpose, type Reach } from '#tariffs/rules';
import { fixedValue, type InstalmentsByYear } from './instalments';

/** One month more than a formula looks at, since a run of hours can go on from the month before. */
const LOOK_BACK: Record<Reach, (month: Month) => Month> = {
  month: (month) => month,
  previous: (month) => addMonths(month, -2),
  year: (month) => addMonths(january(month), -1),
  'rolling-year': (month) => addMonths(month, -12),
  contract: () => '',
};

/** The first month whose determinants may be needed to rate this month of a stint. */
export function firstMonthNeeded(
  stint: Contract,
  prices: PriceList,
  instalments: InstalmentsByYear,
  month: Month,
  purpose: Purpose,
): Month {
  const versions = prices.versionsOf(stint.tariff);
  const reach = furthest(versions.map((version) => version.reach[purpose]));
  const year = yearOf(month);
  const needsLastYear =
    year > yearOf(firstBilledMonth(stint)) &&
    versions.some((version) =>
      Object.keys(version.definition.lastYear ?? {}).some(
        (name) => fixedValue(instalments[year], { contract: stint, prices, version, name, year }) === undefined,
      ),
    );
  const first = needsLastYear && reach !== 'contract' ? LOOK_BACK.year(addMonths(month, -12)) : LOOK_BACK[reach](month);
  return latest(first, monthOf(stint.from));
}
