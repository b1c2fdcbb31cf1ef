import { FIRST_YEAR } from '#calendar';
import { chain, emptyStream } from '#event-store/rules';
import { EnergyTaxSet, PriceList, PRICES_STREAM, type TariffDefinition, TariffPublished } from '#tariffs/rules';

/** A price list, never stored, in which these versions have always held. The energy tax stays as it was. */
export function timelessPrices(versions: readonly TariffDefinition[], { events }: PriceList): PriceList {
  const drafts = versions.map((version) =>
    TariffPublished.draft({ origin: 'operator', tariff: { ...version, from: `${FIRST_YEAR}-01`, through: undefined } }),
  );
  return new PriceList([
    ...events.filter((event) => EnergyTaxSet.is(event)),
    ...chain(emptyStream(PRICES_STREAM), drafts, { actor: '', recordedAt: '' }),
  ]);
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
