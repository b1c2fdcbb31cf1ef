/** The outage periods that a contract is owed compensation for. */
import { addMonths, type Day, dayAt, HOUR_MS, lastDayOf, monthAt } from '#calendar';
import { type Contract, runsOn } from '#contracts/rules';
import type { Outage } from '#metering/rules';
import type { PriceList } from '#tariffs/rules';

const LEAST_UNBROKEN_MS = 12 * HOUR_MS;
/** A period is over once the power has been back for this long. */
const RESTORED_MS = 2 * HOUR_MS;
const MONTHS_TO_PAY = 6;

export interface OutagePeriod {
  /** In order of time. */
  readonly outages: readonly Outage[];
  readonly fromMs: number;
  readonly untilMs: number;
}

/** Joins each period with the one before it, if `goesOn` says that that one continues into it. */
function joined(
  periods: readonly OutagePeriod[],
  goesOn: (last: OutagePeriod, gapMs: number) => boolean,
): OutagePeriod[] {
  const all: OutagePeriod[] = [];
  for (const next of periods) {
    const last = all.at(-1);
    if (!last || !goesOn(last, next.fromMs - last.untilMs)) all.push(next);
    else {
      const untilMs = Math.max(last.untilMs, next.untilMs);
      all.splice(-1, 1, { outages: [...last.outages, ...next.outages], fromMs: last.fromMs, untilMs });
    }
  }
  return all;
}

const isLong = ({ fromMs, untilMs }: OutagePeriod): boolean => untilMs - fromMs >= LEAST_UNBROKEN_MS;

/** A period begins with twelve unbroken hours. It belongs to the consumption contract that ran when it began. */
export function outagePeriodsOf(contract: Contract, atPoint: readonly Outage[], prices: PriceList): OutagePeriod[] {
  if (prices.directionOf(contract.tariff) !== 'consumption') return [];
  const single = atPoint
    .filter(({ cancelled, compensated }) => !cancelled && compensated !== false)
    .sort((a, b) => a.fromMs - b.fromMs || (a.id < b.id ? -1 : 1))
    .map((outage) => ({ outages: [outage], fromMs: outage.fromMs, untilMs: outage.untilMs }));
  const unbroken = joined(single, (_, gapMs) => gapMs <= 0);
  return joined(unbroken, (last, gapMs) => isLong(last) && gapMs < RESTORED_MS).filter(
    (period) => isLong(period) && runsOn(contract, dayAt(period.fromMs)),
  );
}

/** The law gives six months from the end of the month in which the company knew of the outage. */
export function lastDayToPay({ fromMs }: Pick<OutagePeriod, 'fromMs'>): Day {
  return lastDayOf(addMonths(monthAt(fromMs), MONTHS_TO_PAY));
}
