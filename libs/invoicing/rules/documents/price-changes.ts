/** An invoice must tell of coming changes of price, with their dates (förordning 2022:585, 32 b §). */
import { z } from 'zod';
import { addMonths, firstDayOf, type Month, monthsBetween } from '#calendar';
import { type Contract, runsIn, stintsOf, termsIn } from '#contracts/rules';
import {
  ENERGY_TAX_CODE,
  isSetMonthly,
  PER,
  type PriceList,
  priceText,
  type Tariff,
  type TariffLine,
} from '#tariffs/rules';

/** An invoice lists the earliest changes, up to this many. */
const MAX_CHANGES = 50;

export const priceChangeSchema = z.object({
  from: z.iso.date(),
  code: z.string(),
  description: z.string(),
  unit: z.string().optional(),
  per: z.enum(PER).optional(),
  price: z.string().describe('In SEK without VAT. It is 0 for a line that ends.'),
  earlierPrice: z.string().describe('It is 0 for a line that is new.'),
});
export type PriceChange = z.infer<typeof priceChangeSchema>;

/** A version without the line has the price 0. */
function priceIn(version: Tariff | undefined, name: string, month: Month): string | undefined {
  const line = version?.lines.find((one) => one.name === name);
  const price = line && version?.priceOf(line, month);
  return version && !line ? '0' : price && priceText(price);
}

/**
 * Each month in which a version can give the line a new price, with the price that it replaces. A price for a month of
 * the year replaces that month's under the version before. One that is set monthly replaces that of the month before.
 */
function replacedPrices(before: Tariff | undefined, version: Tariff, line: TariffLine): [Month, string | undefined][] {
  const [{ from }, { name }] = [version.definition, line];
  const listed = version.lines.includes(line) ? version.listedPriceOf(line) : '0';
  const ofLastMonth = (month: Month): string | undefined =>
    priceIn(month > from ? version : before, name, addMonths(month, -1));
  if (isSetMonthly(listed)) return Object.keys(listed).map((month) => [month, ofLastMonth(month)]);
  const months = typeof listed === 'string' ? [from] : monthsBetween(from, addMonths(from, 11));
  return months.map((month) => [month, priceIn(before, name, month) ?? priceIn(before, name, addMonths(from, -1))]);
}

function changesBy(version: Tariff, before: Tariff | undefined, isComing: (month: Month) => boolean): PriceChange[] {
  const ended = before?.lines.filter(({ name }) => !version.lines.some((line) => line.name === name)) ?? [];
  // A settlement has the price of the instalments that it settles.
  const lines = [...version.lines, ...ended].filter(({ settles }) => settles === undefined);
  return lines.flatMap((line) =>
    replacedPrices(before, version, line).flatMap(([month, earlierPrice]) => {
      const [price, { code, description, unit, per }] = [priceIn(version, line.name, month), line];
      if (!isComing(month) || price === undefined || earlierPrice === undefined || price === earlierPrice) return [];
      return { from: firstDayOf(month), code, description, unit, per, price, earlierPrice };
    }),
  );
}

function tariffChanges(first: Month, stint: Contract, prices: PriceList): PriceChange[] {
  return prices.versionsOf(stint.tariff).flatMap((version, index, versions) => {
    if (version.definition.from < first && !version.hasTables) return [];
    const isComing = (month: Month): boolean =>
      month >= first && runsIn(stint, month) && prices.find(stint.tariff, month) === version;
    return changesBy(version, versions[index - 1], isComing);
  });
}

function taxChanges(first: Month, contract: Contract, prices: PriceList): PriceChange[] {
  const { taxRates } = prices;
  if ((taxRates.at(-1)?.from ?? '') < first || prices.directionOf(contract.tariff) !== 'consumption') return [];
  return taxRates.flatMap(({ from, perKwh }, index) => {
    const [before, kind] = [taxRates[index - 1], termsIn(contract, from).energyTax];
    if (!before || from < first || !runsIn(contract, from) || kind === 'exempt') return [];
    const [earlierPrice, price] = [before.perKwh[kind].toString(), perKwh[kind].toString()];
    const line = { code: ENERGY_TAX_CODE, description: 'Energiskatt', unit: 'kWh' };
    return price === earlierPrice ? [] : { from: firstDayOf(from), ...line, price, earlierPrice };
  });
}

/** The published changes that will reach a contract in this month or later, earliest first. */
export function priceChangesFrom(first: Month, contract: Contract, prices: PriceList): PriceChange[] {
  return [
    ...stintsOf(contract).flatMap((stint) => tariffChanges(first, stint, prices)),
    ...taxChanges(first, contract, prices),
  ]
    .sort((a, b) => a.from.localeCompare(b.from))
    .slice(0, MAX_CHANGES);
}
