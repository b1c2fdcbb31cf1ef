import { chunks, groupBy, messageOf, unique } from '#basics';
import type { Month } from '#calendar';
import { contractsOnTariff, contractsProjection, loadContracts } from '#contracts/projections';
import { type Contract, type RegisteredContract, runsIn } from '#contracts/rules';
import { type Batch, defineTable, type Projection, put, type Sql } from '#event-store';
import { hoursProjection, type MeteredMonth, meteredMonths, streamsOfPoints } from '#metering/projections';
import { pointMonthOf } from '#metering/rules';
import { loadPriceList, loadSpotMonths } from '#tariffs/projections';
import {
  CalculationFailed,
  type PriceList,
  quarterChannelsOf,
  spotAreasOf,
  SpotPricesImported,
  spotStream,
  TariffPublished,
} from '#tariffs/rules';
import { dropQuarters, QUARTERS, updateQuarters, type WantedQuarters } from './quarters-table';
import { CALCULATION } from '../rules/bill';
import {
  contractDeterminants,
  type ContractDeterminants,
  productionAmong,
} from '../rules/determinants/contract-determinants';

const DETERMINANTS = defineTable({
  name: 'determinants',
  columns: { id: 'text', determinants: 'text' },
  key: ['id'],
});

/** A failure is stored in place of the determinants, so that one contract's tariff cannot stop the projection. */
type Stored = ContractDeterminants | { readonly failure: string };

const BATCH = 500;

/** The month comes first, so that the rows being written lie together however many months are behind them. */
export function determinantsId(contract: string, month: Month): string {
  return `${month} ${contract}`;
}

/** A month without readings has no row. Asking for a month that could not be measured throws. */
export async function loadDeterminants(
  sql: Sql,
  ids: readonly string[],
): Promise<(id: string) => ContractDeterminants | undefined> {
  const rows = await sql.from(DETERMINANTS).selectAll().where('id', 'in', ids).execute();
  const texts = new Map(rows.map(({ id, determinants }) => [id, determinants]));
  return (id) => {
    const stored = JSON.parse(texts.get(id) ?? 'null') as Stored | undefined;
    if (stored && 'failure' in stored) throw new CalculationFailed(stored.failure);
    return stored;
  };
}

/** Each tariff that these events give other prices or rules, and from which month. */
export function repricedTariffs({ events }: Batch, prices: PriceList): { tariff: string; from: Month }[] {
  const usingSpot = (area: string): string[] =>
    prices.tariffIds.filter((id) => prices.versionsOf(id).some(({ spotAreas }) => spotAreas.includes(area)));
  return [
    ...TariffPublished.among(events).map(({ data }) => ({ tariff: data.tariff.id, from: data.tariff.from })),
    ...SpotPricesImported.among(events).flatMap(({ data }) =>
      usingSpot(data.area).map((tariff) => ({ tariff, from: data.month })),
    ),
  ];
}

/** A contract in one of its point's metered months. */
interface ContractMonth {
  readonly contract: RegisteredContract;
  readonly readings: MeteredMonth;
  /** All of the point's contracts. */
  readonly onPoint: readonly RegisteredContract[];
}

/** Pairs each month with every contract on its point, whether or not the contract runs in it. */
async function withContracts(sql: Sql, months: readonly MeteredMonth[]): Promise<ContractMonth[]> {
  const contracts = await loadContracts(sql, 'point', unique(months.map(({ point }) => point)));
  const byPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  return months.flatMap((readings) => {
    const onPoint = byPoint.get(readings.point) ?? [];
    return onPoint.map((contract) => ({ contract, readings, onPoint }));
  });
}

const isRunning = ({ contract, readings }: ContractMonth): boolean => runsIn(contract, readings.month);
const idOf = ({ contract, readings }: ContractMonth): string => determinantsId(contract.id, readings.month);

/** Measures these months and stores their determinants. Returns the quarters that this needed. */
async function measure(batch: Batch, prices: PriceList, work: readonly ContractMonth[]): Promise<WantedQuarters[]> {
  const wanted: WantedQuarters[] = [];
  const spotStreams = new Set<string>();
  for (const [tariff, onTariff] of groupBy(work, ({ contract }) => contract.tariff)) {
    for (const [month, alike] of groupBy(onTariff, ({ readings }) => readings.month)) {
      const measures = prices.measuresIn(tariff, month);
      for (const channel of quarterChannelsOf(measures))
        for (const { readings } of alike) wanted.push({ readings, channel });
      for (const area of spotAreasOf(measures)) spotStreams.add(spotStream(area, month));
    }
  }
  const quarters = await updateQuarters(batch, wanted);
  const spot = await loadSpotMonths(batch.sql, [...spotStreams]);
  const measured = ({ contract, readings, onPoint }: ContractMonth): Stored => {
    const production = productionAmong(onPoint, prices);
    const known = {
      month: readings.month,
      readings,
      quarters: quarters.get(readings.reference.stream),
      production,
      spot,
    };
    try {
      return contractDeterminants(contract, prices, known);
    } catch (error) {
      return { failure: messageOf(error) };
    }
  };
  const rows = work.map((one) => ({ id: idOf(one), determinants: JSON.stringify(measured(one)) }));
  await put(batch.sql, DETERMINANTS, rows);
  return wanted;
}

/** Measures these contracts' points again from a month on, after a change to a contract or a tariff. */
async function measureAgain(batch: Batch, prices: PriceList, changed: readonly Contract[], from: Month): Promise<void> {
  if (changed.length === 0) return;
  const { sql } = batch;
  const streams = await streamsOfPoints(sql, unique(changed.map(({ meteringPoint }) => meteringPoint)));
  const reached = streams.filter((stream) => pointMonthOf(stream).month >= from);
  for (const some of chunks(reached, BATCH)) {
    const months = await meteredMonths(sql, some);
    const all = await withContracts(sql, months);
    const ended = all.filter((one) => !isRunning(one)).map(idOf);
    await sql.deleteFrom(DETERMINANTS).where('id', 'in', ended).execute();
    await dropQuarters(sql, months, await measure(batch, prices, all.filter(isRunning)));
  }
}

/** Keeps each contract's determinants for each month. Its result is the contracts' months that got readings. */
export const determinantsProjection: Projection<{ contract: string; month: Month }[]> = {
  tables: [DETERMINANTS, QUARTERS],
  // Measuring is the calculation's first step, so a new calculation must not bill on the old one's determinants.
  version: CALCULATION,
  async apply(batch) {
    const prices = await loadPriceList(batch.sql);
    const metered = (await withContracts(batch.sql, batch.resultOf(hoursProjection))).filter(isRunning);
    await measure(batch, prices, metered);
    await measureAgain(batch, prices, batch.resultOf(contractsProjection), '');
    for (const { tariff, from } of repricedTariffs(batch, prices)) {
      const first = prices.firstMonthMeasuredBy(tariff, from);
      for (let after: string | undefined = ''; after !== undefined;) {
        const page = await contractsOnTariff(batch.sql, tariff, after, BATCH);
        await measureAgain(batch, prices, page, first);
        after = page.at(-1)?.id;
      }
    }
    return metered.map(({ contract, readings }) => ({ contract: contract.id, month: readings.month }));
  },
};
