/** Energy that has been measured, and that no invoice will bill. */
import { grouped, kilo } from '#basics';
import { instantText, type Month, normalTimeText, spanOfDays, spanOfMonth } from '#calendar';
import { type Contract, NO_END } from '#contracts/rules';
import { type HoursOfMonth, Timeline, type Unplaced } from '#metering/rules';
import type { Finding } from './notice';
import { when } from './zeros';

/** An empty flat's meter may tick without anyone having moved in. */
const LEAST_WH = 1000;

/** `contracts` are the consumption contracts of the point, and of the summed points that it is a part of. */
export function drawnWithoutContract(point: string, metered: HoursOfMonth, contracts: readonly Contract[]): Finding[] {
  const { month } = metered;
  const spans = contracts.flatMap(({ from, through = NO_END, cancelled }) =>
    cancelled ? [] : spanOfDays(from, through),
  );
  const { first, end } = spanOfMonth(month);
  if (spans.some((span) => span.first <= first && end <= span.end)) return [];
  const timeline = new Timeline([metered], 'activeImport');
  const hours = Array.from({ length: end - first }, (_, index) => first + index).filter(
    (hour) => timeline.measuredWh(hour) > 0 && !spans.some((span) => span.first <= hour && hour < span.end),
  );
  const wh = hours.reduce((sum, hour) => sum + timeline.measuredWh(hour), 0);
  if (wh < LEAST_WH) return [];
  const text = `${grouped(kilo(wh))} kWh has been drawn where no contract runs, from ${when(hours[0] ?? first)}`;
  return [{ kind: 'no-contract', period: month, meteringPoint: point, text }];
}

export function unknownMeter({ meter, month, fromMs }: Unplaced & { meter: string; month: Month }): Finding {
  const from = `${normalTimeText(instantText(fromMs))} (normal time)`;
  const text = `meter ${meter} has sent readings from ${from}, when it stood nowhere: import its installation`;
  return { kind: 'unknown-meter', period: month, subject: meter, text };
}

export function readingsAtSum(point: string, month: Month): Finding {
  const text = 'readings have come for a summed point, where they do not count: send them for its parts';
  return { kind: 'readings-at-summed-point', period: month, meteringPoint: point, text };
}
