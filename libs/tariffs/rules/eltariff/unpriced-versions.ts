/**
 * An earlier release imported the months after a tariff's last energy price too, as versions with no transfer fee. A
 * version holds until a later one, so those would stay in force whatever was imported for the months before them.
 */
import { unique } from '#basics';
import { firstDayOf } from '#calendar';
import type { TariffDefinition } from '../language';
import type { PriceList } from '../price-list';
import { IMPORTED_SHEET, type Translation } from './translate';

function billsEnergy({ lines }: TariffDefinition): boolean {
  return Object.entries(lines).some(([name, { code = name }]) => code === 'transfer');
}

/**
 * A replacement for each such version within the days that the response speaks of: the response's own version for
 * that month, or else its last. That one's `through` is then before its `from`, which holds all of its months.
 */
export function replacementsFor(
  prices: PriceList,
  { versions, stated }: Pick<Translation, 'versions' | 'stated'>,
): TariffDefinition[] {
  return unique(stated.map(({ id }) => id)).flatMap((id) =>
    prices.versionsOf(id).flatMap(({ definition: stored }) => {
      const day = firstDayOf(stored.from);
      const isSpokenOf = stated.some((days) => days.id === id && days.from <= day && day < days.until);
      const version = versions.findLast((one) => one.id === id && one.from <= stored.from);
      if (!isSpokenOf || !version || version.from === stored.from) return [];
      // One that only holds its months gives way too, once a response has prices for them.
      const isHolding = (stored.through ?? stored.from) < stored.from;
      const isUnpriced = isHolding
        ? (version.through ?? stored.from) >= stored.from
        : !billsEnergy(stored) && billsEnergy(version);
      return stored.sheet === IMPORTED_SHEET && isUnpriced ? { ...version, from: stored.from } : [];
    }),
  );
}
