import { mapValues } from 'es-toolkit/object/mapValues';
import { FIRST_YEAR, type Month } from '#calendar';
import { EnergyTaxSet, isSetMonthly, PriceList, type TariffDefinition } from '#tariffs/rules';

/** A price that is set monthly becomes that of one month, or else its last. */
function timeless(version: TariffDefinition, at?: Month): TariffDefinition {
  const prices = mapValues(version.prices, (price) =>
    isSetMonthly(price) ? (price[at ?? Object.keys(price).sort().at(-1) ?? ''] ?? {}) : price,
  );
  return { ...version, from: `${FIRST_YEAR}-01`, through: undefined, prices };
}

/** A price list, never stored, in which these versions have always held. The energy tax stays as it was. */
export function timelessPrices(versions: readonly TariffDefinition[], { events }: PriceList, at?: Month): PriceList {
  return PriceList.unstored(
    versions.map((version) => timeless(version, at)),
    events.filter((event) => EnergyTaxSet.is(event)),
  );
}

/** Warns if a tariff lists its holidays by date, and only for other years than this one. */
export function holidayWarnings({ id, windows }: TariffDefinition, year: number): string[] {
  const dated = Object.values(windows ?? {})
    .flatMap(({ on = [], except = [] }) => [...on, ...except])
    .filter((date) => /^\d{4}/.test(date));
  return dated.length > 0 && !dated.some((date) => date.startsWith(String(year)))
    ? [`${id} lists its holidays by date, and none in ${year}, so they count as ordinary days here.`]
    : [];
}
