/** Takes contracts' determinants from the stored hours. */
import { chunks, groupBy, messageOf, unique } from '#basics';
import type { Month } from '#calendar';
import { loadContracts } from '#contracts/projections';
import { type Contract, type RegisteredContract, runsIn, stintsIn, stintsOf } from '#contracts/rules';
import type { Sql } from '#event-store';
import { type ChangedMonth, meteredMonths, nameOfMonth } from '#metering/projections';
import { ACTIVE_CHANNELS, isFromRegisters, type MonthQuarters, readingsStream } from '#metering/rules';
import { loadSpotMonths } from '#tariffs/projections';
import { PriceList, quarterChannelsOf, spotAreasOf, spotStream } from '#tariffs/rules';
import { contractDeterminants, productionAmong } from '../rules/determinants/contract-determinants';
import { determinantsId, type DeterminantsRow, loadStoredDeterminants, type Stored } from './determinants-table';
import { loadWantedQuarters, type WantedQuarters } from './quarters-table';

export const MONTHS_PER_READ = 500;

/** A contract in one of its point's metered months. */
export interface ContractMonth {
  readonly contract: RegisteredContract;
  readonly readings: ChangedMonth;
  /** All of the point's contracts. */
  readonly onPoint: readonly RegisteredContract[];
}

export const idOf = ({ contract, readings }: ContractMonth): string => determinantsId(contract.id, readings.month);
export const isRunning = ({ contract, readings }: ContractMonth): boolean => runsIn(contract, readings.month);

/** Pairs each month with every contract on its point, whether or not the contract runs in it. */
export async function withContracts(sql: Sql, months: readonly ChangedMonth[]): Promise<ContractMonth[]> {
  const contracts = await loadContracts(sql, 'point', unique(months.map(({ point }) => point)));
  const byPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  return months.flatMap((readings) => {
    const onPoint = byPoint.get(readings.point) ?? [];
    return onPoint.map((contract) => ({ contract, readings, onPoint }));
  });
}

/** The quarters and the streams of spot prices that the contracts' tariffs need. */
export function needsOf(
  prices: PriceList,
  work: readonly ContractMonth[],
): { quarters: WantedQuarters[]; spot: string[] } {
  const [quarters, spot] = [[] as WantedQuarters[], new Set<string>()];
  const stints = work.flatMap(({ contract, readings }) =>
    stintsOf(contract).flatMap((stint) => (runsIn(stint, readings.month) ? { tariff: stint.tariff, readings } : [])),
  );
  for (const [tariff, onTariff] of groupBy(stints, (stint) => stint.tariff)) {
    for (const [month, alike] of groupBy(onTariff, ({ readings }) => readings.month)) {
      const measures = prices.find(tariff, month) ? prices.measuresIn(tariff, month) : [];
      for (const channel of quarterChannelsOf(measures))
        for (const { readings } of alike) quarters.push({ readings, channel });
      for (const area of spotAreasOf(measures)) spot.add(spotStream(area, month));
    }
  }
  return { quarters, spot: [...spot] };
}

function hasRegisters({ feeds, hours }: ChangedMonth): boolean {
  return feeds.courses !== undefined && ACTIVE_CHANNELS.some((channel) => hours[channel]?.state.some(isFromRegisters));
}

/** `quarters` are those that the contracts need, by the month's name. */
export async function measure(
  sql: Sql,
  prices: PriceList,
  work: readonly ContractMonth[],
  quarters: ReadonlyMap<string, MonthQuarters>,
): Promise<DeterminantsRow[]> {
  const spot = await loadSpotMonths(sql, needsOf(prices, work).spot);
  const measured = ({ readings, onPoint }: ContractMonth, stint: Contract): Stored => {
    const production = productionAmong(onPoint, prices);
    const known = { month: readings.month, readings, quarters: quarters.get(nameOfMonth(readings)), production, spot };
    try {
      return contractDeterminants(stint, prices, known);
    } catch (error) {
      return { failure: messageOf(error) };
    }
  };
  return work.map((one) => {
    const stints = stintsIn(one.contract, one.readings.month, prices);
    const stored = stints.map(({ stint }) => [stint.from, measured(one, stint)] as const);
    const hints = {
      highest_wh: Math.max(0, ...stored.map(([, own]) => ('failure' in own ? 0 : own.highestWh))),
      has_registers: Number(hasRegisters(one.readings)),
    };
    return { id: idOf(one), ...hints, determinants: JSON.stringify(Object.fromEntries(stored)) };
  });
}

/** The determinants of these contracts' months, by id. A month without readings has none, and one under way is measured now. */
export async function loadDeterminants(
  sql: Sql,
  prices: PriceList,
  wanted: readonly { readonly contract: Contract; readonly month: Month }[],
): Promise<Map<string, DeterminantsRow>> {
  const rows = await loadStoredDeterminants(
    sql,
    wanted.map(({ contract, month }) => determinantsId(contract.id, month)),
  );
  const lacking = wanted.filter(
    ({ contract, month }) => !rows.has(determinantsId(contract.id, month)) && runsIn(contract, month),
  );
  const names = unique(lacking.map(({ contract, month }) => readingsStream(contract.meteringPoint, month)));
  for (const some of chunks(names, MONTHS_PER_READ)) {
    const work = (await withContracts(sql, await meteredMonths(sql, some))).filter(isRunning);
    const quarters = await loadWantedQuarters(sql, needsOf(prices, work).quarters);
    for (const row of await measure(sql, prices, work, quarters)) rows.set(row.id, row);
  }
  return rows;
}
