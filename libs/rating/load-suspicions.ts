import { chunks, indexBy, present, unique } from '#basics';
import type { Month } from '#calendar';
import { type Contract, spanIn } from '#contracts';
import type { Sql } from '#event-store';
import { alwaysPassingWh, capacityKwOf, type Checks, loadPoints, type MeteringPoint } from '#metering';
import type { Company } from '#parties';
import { traitsOf } from '#tariffs';
import type { LoadedInputs } from './load-inputs';
import { loadKnownMonth } from './load-known-month';
import { holdingChecksOf, loadSuspects } from './load-suspects';
import { contractDeterminants, measuresOf } from './rules/determinants/contract-determinants';
import { type Suspicion, withSuspectsAsEstimates } from './rules/suspicion';

/** The hours of this many months, and of those around them, are in memory at a time. */
const MONTHS_PER_READ = 200;

/** The months that a check could find something in. For the others, which are most, a run reads no hours. */
function monthsToCheck({ inputs, measured }: LoadedInputs, point: MeteringPoint | undefined, checks: Checks): Month[] {
  const { contract, prices } = inputs;
  const capacityKw = point && capacityKwOf(point);
  const billsPower = (month: Month): boolean =>
    measuresOf(contract, month, prices).some(([, measure]) => traitsOf(measure).isPower);
  return [...measured].flatMap(([month, row]) => {
    const hasRegisters = row.has_registers === 1;
    const isHigh = row.highest_wh > alwaysPassingWh(checks, capacityKw, hasRegisters);
    return isHigh || point?.sumOf || (hasRegisters && checks['stale-register'] && billsPower(month)) ? month : [];
  });
}

/** Validates the months that have been loaded for some of a company's contracts. Gives the findings by contract. */
export async function loadSuspicions(
  sql: Sql,
  company: Company,
  loaded: readonly LoadedInputs[],
): Promise<Map<string, Suspicion>> {
  const checks = holdingChecksOf(company);
  const ids = unique(loaded.map(({ inputs }) => inputs.contract.meteringPoint));
  const points = indexBy(await loadPoints(sql, ids), ({ id }) => id);
  const wanted = loaded.flatMap((one) => {
    const point = one.inputs.contract.meteringPoint;
    return monthsToCheck(one, points.get(point), checks).map((month) => ({ point, month, inputs: one.inputs }));
  });
  const suspicions = new Map<string, Suspicion>();
  for (const some of chunks(wanted, MONTHS_PER_READ)) {
    const suspectsOf = await loadSuspects(sql, some);
    for (const { point, month, inputs } of some) {
      const { contract, prices } = inputs;
      const { first, end } = spanIn(contract, month);
      const suspects = suspectsOf({ point, month }).filter(({ hour }) => first <= hour && hour < end);
      if (suspects.length === 0) continue;
      const known = await loadKnownMonth(sql, contract, prices, month);
      const { references, hours } = present(known.readings, 'a month with suspect hours');
      const marked = { ...known, readings: { references, hours: withSuspectsAsEstimates(month, hours, suspects) } };
      const found = { suspects, measure: (stint: Contract) => contractDeterminants(stint, prices, marked) };
      suspicions.set(contract.id, new Map(suspicions.get(contract.id)).set(month, found));
    }
  }
  return suspicions;
}
