/**
 * A response can leave days without any energy price, and their energy must not be billed as free. Such days are found
 * from a version's own lines, so the rule also holds for versions that an earlier release imported, and after a reprice.
 */
import { type Day, firstDayOf, type Month, monthNumber, monthOf } from '#calendar';
import { type LineRule, ownValue, type TariffDefinition } from '../language';

/** The `sheet` of every imported version, by which one is recognised. */
export const IMPORTED_SHEET = 'Imported from an Eltariff response.';

/** The `when` of a transfer line that stands in for an energy price that is not known. */
export const NEVER = '0';

function energyLinesOf({ lines }: TariffDefinition): LineRule[] {
  return Object.entries(lines).flatMap(([name, line]) =>
    (line.code ?? name) === 'transfer' || line.unit === 'kWh' ? line : [],
  );
}

/** The import writes a season as `inMonths(…)`. */
function appliesIn(month: Month, { when = '' }: LineRule): boolean {
  const season = /^inMonths\(([\d, ]+)\)$/.exec(when)?.[1]?.split(',').map(Number);
  return when !== NEVER && (season?.includes(monthNumber(month)) ?? true);
}

/** The import writes a part of a month as a window of the days that are left out. */
function daysLeftOut({ quantity = '' }: LineRule, { measures, windows }: TariffDefinition): Day[] {
  return [ownValue(measures, quantity)?.outside ?? []].flat().flatMap((name) => ownValue(windows, name)?.on ?? []);
}

/**
 * The first day of the month on which an imported version has no energy price. A tariff that has never had an energy
 * price, in this version or an earlier one, lacks none.
 */
export function firstDayWithoutEnergyPrice(
  version: TariffDefinition,
  month: Month,
  earlier: readonly TariffDefinition[],
): Day | undefined {
  if (version.sheet !== IMPORTED_SHEET) return undefined;
  if (![version, ...earlier].some((one) => energyLinesOf(one).length > 0)) return undefined;
  const applying = energyLinesOf(version).filter((line) => appliesIn(month, line));
  const [leftOut, ...others] = applying.map((line) => daysLeftOut(line, version));
  if (!leftOut) return firstDayOf(month);
  return leftOut.filter((day) => monthOf(day) === month && others.every((days) => days.includes(day))).sort()[0];
}
