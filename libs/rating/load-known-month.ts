import type { Month } from '#calendar';
import { type Contract, loadContracts } from '#contracts';
import type { Sql } from '#event-store';
import { meteredMonths, readingsStream } from '#metering';
import { loadSpotMonths, type PriceList, spotAreasOf, spotStream } from '#tariffs';
import { loadQuarters } from './projections/quarters-table';
import { type KnownMonth, measuresOf, productionAmong } from './rules/determinants/contract-determinants';

/** All that it takes to measure a contract's month anew, on other terms or hours than those that are stored. */
export async function loadKnownMonth(
  sql: Sql,
  contract: Contract,
  prices: PriceList,
  month: Month,
): Promise<KnownMonth> {
  const point = contract.meteringPoint;
  const [readings] = await meteredMonths(sql, [readingsStream(point, month)]);
  const spotStreams = spotAreasOf(measuresOf(contract, month, prices)).map((area) => spotStream(area, month));
  return {
    month,
    readings,
    quarters: readings && (await loadQuarters(sql, readings)),
    production: productionAmong(await loadContracts(sql, 'point', [point]), prices),
    spot: await loadSpotMonths(sql, spotStreams),
  };
}
