/** An invoice must tell of coming changes of price, with their dates (förordning 2022:585, 32 b §). */
import { z } from 'zod';
import { firstDayOf, type Month } from '#calendar';
import { type Contract, runsIn, stintsOf, termsIn } from '#contracts/rules';
import { ENERGY_TAX_CODE, type PriceList, type Tariff } from '#tariffs/rules';

/** An invoice lists the earliest changes, up to this many. */
const MAX_CHANGES = 50;

export const priceChangeSchema = z.object({
  from: z.iso.date(),
  code: z.string(),
  description: z.string(),
  unit: z.string().optional(),
  per: z.enum(['year', 'month']).optional(),
  price: z.string().describe('In SEK without VAT. It is 0 for a line that ends.'),
  earlierPrice: z.string().describe('It is 0 for a line that is new.'),
});
export type PriceChange = z.infer<typeof priceChangeSchema>;

function changesBetween(before: Tariff, after: Tariff): PriceChange[] {
  const priceIn = (tariff: Tariff, name: string): string => {
    const line = tariff.lines.find((one) => one.name === name);
    return line ? tariff.priceOf(line).toString() : '0';
  };
  const ended = before.lines.filter(({ name }) => !after.lines.some((line) => line.name === name));
  return [...after.lines, ...ended].flatMap(({ name, code, description, unit, per, settles }) => {
    const [earlierPrice, price] = [priceIn(before, name), priceIn(after, name)];
    // A settlement has the price of the instalments that it settles.
    if (price === earlierPrice || settles !== undefined) return [];
    return { from: firstDayOf(after.definition.from), code, description, unit, per, price, earlierPrice };
  });
}

function tariffChanges(first: Month, stint: Contract, prices: PriceList): PriceChange[] {
  return prices.versionsOf(stint.tariff).flatMap((version, index, versions) => {
    const [before, { from }] = [versions[index - 1], version.definition];
    return before && from >= first && runsIn(stint, from) ? changesBetween(before, version) : [];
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
