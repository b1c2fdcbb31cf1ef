/** A contract's billing periods. A period is named for its last month. */
import {
  addMonths,
  type Day,
  earliest,
  lastDayOf,
  latest,
  type Month,
  monthNumber,
  monthOf,
  monthsBetween,
} from '#calendar';
import { type Contract, NO_END, runsIn } from './contract';

export function firstBilledMonth({ from, billFrom }: Contract): Month {
  return monthOf(latest(from, billFrom));
}

function lastMonth({ through = NO_END }: Contract): Month {
  return monthOf(through);
}

/** Periods follow the calendar year, so a quarter ends in March, June, September or December. */
export const MONTHS_IN_PERIOD: Readonly<Record<Contract['billing'], number>> = {
  monthly: 1,
  bimonthly: 2,
  quarterly: 3,
};

function periodBilling(contract: Contract, month: Month): Month {
  const left = (12 - monthNumber(month)) % MONTHS_IN_PERIOD[contract.billing];
  return left === 0 ? month : earliest(addMonths(month, left), lastMonth(contract));
}

/** The months that a period bills. None if the contract has no such period. */
export function monthsOfPeriod(contract: Contract, period: Month): Month[] {
  return monthsBetween(addMonths(period, 1 - MONTHS_IN_PERIOD[contract.billing]), period).filter(
    (month) =>
      month >= firstBilledMonth(contract) && runsIn(contract, month) && periodBilling(contract, month) === period,
  );
}

/** The first period that holds this month or a later one. */
export function periodFrom(contract: Contract, month: Month): Month | undefined {
  const first = latest(month, firstBilledMonth(contract));
  return runsIn(contract, first) ? periodBilling(contract, first) : undefined;
}

/** A period is settled only once this day is over. */
export function closingDay(contract: Contract, period: Month): Day {
  return lastMonth(contract) === period ? earliest(lastDayOf(period), contract.through) : lastDayOf(period);
}

/** Whether the month is the contract's last of its calendar year. */
export function endsYear(contract: Contract, month: Month): boolean {
  return monthNumber(month) === 12 || month === lastMonth(contract);
}
