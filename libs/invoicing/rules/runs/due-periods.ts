import { unique } from '#basics';
import { addMonths, type Day, type Month, monthOf } from '#calendar';
import { closingDay, type Contract, NO_END, periodFrom } from '#contracts/rules';

/**
 * The periods from the marked day on that have closed by `lastDay`, and the day on which the next one closes.
 * `inLedger` are the periods that the ledger knows, which an amended contract may no longer have.
 */
export function duePeriods(
  contract: Contract,
  marked: Day,
  lastDay: Day,
  inLedger: Iterable<Month>,
): { periods: Month[]; next: Day } {
  const own: Month[] = [];
  for (
    let period = periodFrom(contract, monthOf(marked));
    period;
    period = periodFrom(contract, addMonths(period, 1))
  ) {
    own.push(period);
    if (closingDay(contract, period) > lastDay) break;
  }
  const all = unique([...own, ...inLedger])
    .filter((period) => period >= monthOf(marked))
    .sort();
  const open = all.find((period) => closingDay(contract, period) > lastDay);
  return { periods: all.filter((period) => !open || period < open), next: open ? closingDay(contract, open) : NO_END };
}
