/**
 * A response can leave days without any energy price, and their energy must not be billed as free. Such days are found
 * from a version's own lines, so the rule also holds for versions that an earlier release imported, and after a reprice.
 */
import { addDays, type Day, firstDayOf, type Month, monthNumber, monthOf } from '#calendar';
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

/** The import writes a season as `inMonths(…)`, and a part of a month as a window of the days that are left out. */
function appliesOn(day: Day, { when = '', quantity = '' }: LineRule, { measures, windows }: TariffDefinition): boolean {
  const season = /^inMonths\(([\d, ]+)\)$/.exec(when)?.[1]?.split(',').map(Number);
  if (when === NEVER || season?.includes(monthNumber(monthOf(day))) === false) return false;
  const leftOut = [ownValue(measures, quantity)?.outside ?? []].flat();
  return !leftOut.some((name) => ownValue(windows, name)?.on?.includes(day));
}

/**
 * The first day of the month on which an imported version has no energy price. A tariff that has never had an energy
 * price, in this version or an earlier one, lacks none.
 */
export function firstDayWithoutEnergyPrice(
  version: TariffDefinition,
  month: Month,
  earlier: readonly TariffDefinition[] = [],
): Day | undefined {
  if (version.sheet !== IMPORTED_SHEET || [version, ...earlier].flatMap(energyLinesOf).length === 0) return undefined;
  const lines = energyLinesOf(version);
  for (let day = firstDayOf(month); monthOf(day) === month; day = addDays(day, 1))
    if (!lines.some((line) => appliesOn(day, line, version))) return day;
  return undefined;
}
