import { groupBy, indexBy, unique } from '#basics';
import { addMonths, type Month, monthOf, type Span } from '#calendar';
import { type Contract, monthsOfPeriod, spanIn } from '#contracts';
import type { EventLog, Sql } from '#event-store';
import { loadAddresses, loadMetersInUse, loadPoints, type MeterInUse } from '#metering';
import { loadRecipients } from '#parties';
import { type Bill, type EnergySum, loadEnergy, loadEnergySums } from '#rating';
import type { Addressing } from '../rules/runs/issuing';
import type { DueContract } from './load-batch';

function spanOf(contract: Contract, period: Month): Span {
  return {
    first: spanIn(contract, monthsOfPeriod(contract, period)[0] ?? period).first,
    end: spanIn(contract, period).end,
  };
}

/** Loads what these contracts' documents say besides their amounts, and gives that of a bill that is to be issued. */
export async function loadAddressing(
  sql: Sql,
  log: EventLog,
  due: readonly DueContract[],
): Promise<(bill: Bill) => Promise<Addressing>> {
  const wanted = due.flatMap(({ contract, periods }) => periods.map((period) => ({ contract, period })));
  const idsOf = (some: readonly { contract: Contract }[]): string[] => some.map(({ contract }) => contract.id);
  const pointIds = unique(due.map(({ contract }) => contract.meteringPoint));
  const points = indexBy(await loadPoints(sql, pointIds), ({ id }) => id);
  const partsOf = ({ meteringPoint }: Contract): readonly string[] =>
    points.get(meteringPoint)?.sumOf ?? [meteringPoint];
  const [addressesOf, recipientsOf] = [await loadAddresses(sql, pointIds), await loadRecipients(sql, idsOf(due))];
  const spans = wanted.flatMap(({ contract, period }) =>
    partsOf(contract).map((point) => ({ point, ...spanOf(contract, period) })),
  );
  const metersOf = await loadMetersInUse(sql, log, spans);

  const sums = new Map<Month, Map<string, EnergySum>>();
  for (const [period, own] of groupBy(wanted, (one) => one.period))
    sums.set(period, await loadEnergySums(sql, idsOf(own), addMonths(period, -11), addMonths(period, -1)));
  const isRecent = ({ contract: { billFrom }, periods: [first] }: DueContract): boolean =>
    billFrom !== undefined && first !== undefined && monthOf(billFrom) > addMonths(first, -12);
  const periods = [...sums.keys()].sort();
  const earlier = await loadEnergy(
    sql,
    idsOf(due.filter(isRecent)),
    addMonths(periods[0] ?? '2000-01', -12),
    periods.at(-1) ?? '',
  );
  const earlierOf = groupBy(earlier, ({ contract }) => contract);

  return async ({ rating: { contract }, period, months: [first] }) => {
    const recipientPinOf: Addressing['recipientPinOf'] = (customer) => recipientsOf(contract.id, customer).at(-1)?.pin;
    if (!first) return { recipientPinOf };
    const meters: MeterInUse[] = [];
    for (const point of partsOf(contract))
      meters.push(...(await metersOf({ point, ...spanOf(contract, period) }, first.tariff.channel)));
    const facility = {
      gridArea: points.get(contract.meteringPoint)?.gridArea,
      addressPin: addressesOf(contract.meteringPoint).at(-1)?.pin,
      meters,
      metered: sums.get(period)?.get(contract.id) ?? { hours: 0, wh: 0 },
      takenOver: (earlierOf.get(contract.id) ?? []).filter(
        ({ month }) => month >= addMonths(period, -12) && month < monthOf(contract.billFrom ?? ''),
      ),
    };
    return { recipientPinOf, facility };
  };
}
