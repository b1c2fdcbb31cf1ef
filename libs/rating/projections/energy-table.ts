/** Each contract's energy in the months that have all their hours, whatever its tariff and whoever billed them. */
import { groupBy, indexBy } from '#basics';
import { hoursIn, type Month, spanOfMonth } from '#calendar';
import { runsIn, spanIn } from '#contracts/rules';
import { defineTable, put, type RowOf, type Sql } from '#event-store';
import { totalsOfHours } from '#metering/rules';
import type { PriceList } from '#tariffs/rules';
import type { ContractMonth } from './measuring';

export const ENERGY = defineTable({
  name: 'monthly_energy',
  columns: { contract: 'text', month: 'text', hours: 'integer', wh: 'integer', estimated_wh: 'integer' },
  key: ['contract', 'month'],
});

export type MonthEnergy = RowOf<typeof ENERGY>;
export type EnergySum = Pick<MonthEnergy, 'hours' | 'wh'>;

function rowOf({ contract, readings: { month, hours } }: ContractMonth, prices: PriceList): MonthEnergy | undefined {
  const channel = prices.nearest(contract.tariff, month)?.channel;
  if (!channel || !runsIn(contract, month)) return undefined;
  const [span, { first }] = [spanIn(contract, month), spanOfMonth(month)];
  const totals = totalsOfHours(hours[channel], { from: span.first - first, until: span.end - first });
  if (totals.hours < hoursIn(span)) return undefined;
  return { contract: contract.id, month, hours: totals.hours, wh: totals.wh, estimated_wh: totals.estimatedWh };
}

/** Stores the `measured` months that are whole. Any other of `replaced` loses its row. */
export async function keepEnergy(
  sql: Sql,
  prices: PriceList,
  measured: readonly ContractMonth[],
  replaced: readonly ContractMonth[],
): Promise<void> {
  for (const [month, own] of groupBy(replaced, ({ readings }) => readings.month)) {
    const ids = own.map(({ contract }) => contract.id);
    await sql.deleteFrom(ENERGY).where('contract', 'in', ids).where('month', '=', month).execute();
  }
  await put(
    sql,
    ENERGY,
    measured.flatMap((one) => rowOf(one, prices) ?? []),
  );
}

/** The months of these contracts from `first` through `last`, in order. */
export function loadEnergy(sql: Sql, contracts: readonly string[], first: Month, last: Month): Promise<MonthEnergy[]> {
  const rows = sql.from(ENERGY).selectAll().where('contract', 'in', contracts);
  return rows.where('month', '>=', first).where('month', '<=', last).orderBy('month').execute();
}

/** The sums of the same months, by contract. */
export async function loadEnergySums(
  sql: Sql,
  contracts: readonly string[],
  first: Month,
  last: Month,
): Promise<Map<string, EnergySum>> {
  const rows = await sql
    .from(ENERGY)
    .select((eb) => [
      'contract',
      eb.fn.sum<number | string>('hours').as('hours'),
      eb.fn.sum<number | string>('wh').as('wh'),
    ])
    .where('contract', 'in', contracts)
    .where('month', '>=', first)
    .where('month', '<=', last)
    .groupBy('contract')
    .execute();
  // PostgreSQL gives a sum as text.
  const sums = rows.map(({ contract, hours, wh }) => ({ contract, hours: Number(hours), wh: Number(wh) }));
  return indexBy(sums, ({ contract }) => contract);
}
