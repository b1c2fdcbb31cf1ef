import { chunks, groupBy, indexBy, messageOf, unique } from '#basics';
import type { Month } from '#calendar';
import { contractsOnTariff, contractsProjection, loadContracts } from '#contracts/projections';
import { type Contract, ContractRegistered, type RegisteredContract, runsIn } from '#contracts/rules';
import { defineTable, type LoggedEvent, type Projection, put, type RowOf, type Sql, type Turn } from '#event-store';
import {
  type ChangedMonth,
  hoursProjection,
  meteredMonths,
  monthsChangedBy,
  nameOfMonth,
  streamsOfPoints,
} from '#metering/projections';
import { ACTIVE_CHANNELS, isFromRegisters, liveAmong, liveStream, pointMonthOf } from '#metering/rules';
import { loadPriceList, loadSpotMonths, pricesProjection } from '#tariffs/projections';
import {
  CalculationFailed,
  type PriceList,
  quarterChannelsOf,
  spotAreasOf,
  SpotPricesImported,
  spotStream,
  TariffPublished,
} from '#tariffs/rules';
import { CALCULATION } from '../rules/bill';
import {
  contractDeterminants,
  type ContractDeterminants,
  productionAmong,
} from '../rules/determinants/contract-determinants';
import { dropQuarters, QUARTERS, updateQuarters, type WantedQuarters } from './quarters-table';

/** `highest_wh` and `has_registers` tell a run which months it must validate. */
const DETERMINANTS = defineTable({
  name: 'determinants',
  columns: { id: 'text', highest_wh: 'integer', has_registers: 'integer', determinants: 'text' },
  key: ['id'],
});

/** A failure is stored in place of the determinants, so that one contract's tariff cannot stop the projection. */
type Stored = ContractDeterminants | { readonly failure: string };

const MONTHS_PER_READ = 500;
/** With a year of readings each, this many contracts are measured in about a tenth of a second. */
const CONTRACTS_PER_TURN = 200;

/** The month comes first, so that the rows being written lie together however many months are behind them. */
export function determinantsId(contract: string, month: Month): string {
  return `${month} ${contract}`;
}

export type DeterminantsRow = RowOf<typeof DETERMINANTS>;

/** A month without readings has no row. */
export async function loadDeterminants(sql: Sql, ids: readonly string[]): Promise<Map<string, DeterminantsRow>> {
  return indexBy(await sql.from(DETERMINANTS).selectAll().where('id', 'in', ids).execute(), ({ id }) => id);
}

/** The live streams that the row rests on. Looking for their names spares most rows a second parsing. */
export function liveStreamsOf({ determinants }: DeterminantsRow): string[] {
  return determinants.includes(liveStream(''))
    ? liveAmong((JSON.parse(determinants) as Partial<ContractDeterminants>).references ?? [])
    : [];
}

/** Throws for a month that could not be measured. */
export function determinantsInRow({ determinants }: DeterminantsRow): ContractDeterminants {
  const stored = JSON.parse(determinants) as Stored;
  if ('failure' in stored) throw new CalculationFailed(stored.failure);
  return stored;
}

/** Each tariff that these events give other prices or rules, and from which month. */
export function repricedTariffs(events: readonly LoggedEvent[], prices: PriceList): { tariff: string; from: Month }[] {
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
  readonly readings: ChangedMonth;
  /** All of the point's contracts. */
  readonly onPoint: readonly RegisteredContract[];
}

/** Pairs each month with every contract on its point, whether or not the contract runs in it. */
async function withContracts(sql: Sql, months: readonly ChangedMonth[]): Promise<ContractMonth[]> {
  const contracts = await loadContracts(sql, 'point', unique(months.map(({ point }) => point)));
  const byPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  return months.flatMap((readings) => {
    const onPoint = byPoint.get(readings.point) ?? [];
    return onPoint.map((contract) => ({ contract, readings, onPoint }));
  });
}

const isRunning = ({ contract, readings }: ContractMonth): boolean => runsIn(contract, readings.month);
const idOf = ({ contract, readings }: ContractMonth): string => determinantsId(contract.id, readings.month);

function hasRegisters({ feeds, hours }: ChangedMonth): boolean {
  return feeds.courses !== undefined && ACTIVE_CHANNELS.some((channel) => hours[channel]?.state.some(isFromRegisters));
}

/** Forgets these months' determinants. */
async function forget(sql: Sql, months: readonly ContractMonth[]): Promise<void> {
  if (months.length > 0) await sql.deleteFrom(DETERMINANTS).where('id', 'in', months.map(idOf)).execute();
}

/** Measures these months and stores their determinants. Returns the quarters that this needed. */
async function measure(batch: Turn, prices: PriceList, work: readonly ContractMonth[]): Promise<WantedQuarters[]> {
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
      quarters: quarters.get(nameOfMonth(readings)),
      production,
      spot,
    };
    try {
      return contractDeterminants(contract, prices, known);
    } catch (error) {
      return { failure: messageOf(error) };
    }
  };
  const rows = work.map((one) => {
    const stored = measured(one);
    const hints = {
      highest_wh: 'failure' in stored ? 0 : stored.highestWh,
      has_registers: Number(hasRegisters(one.readings)),
    };
    return { id: idOf(one), ...hints, determinants: JSON.stringify(stored) };
  });
  await put(batch.sql, DETERMINANTS, rows);
  return wanted;
}

/** Measures these contracts' points again from a month on, after a change to a contract or a tariff. */
async function measureAgain(batch: Turn, prices: PriceList, changed: readonly Contract[], from: Month): Promise<void> {
  const { sql, owns } = batch;
  const points = unique(changed.map(({ meteringPoint }) => meteringPoint)).filter(owns);
  if (points.length === 0) return;
  const streams = await streamsOfPoints(sql, points);
  const reached = streams.filter((stream) => pointMonthOf(stream).month >= from);
  for (const some of chunks(reached, MONTHS_PER_READ)) {
    const months = await meteredMonths(sql, some);
    const all = await withContracts(sql, months);
    await forget(
      sql,
      all.filter((one) => !isRunning(one)),
    );
    await dropQuarters(sql, months, await measure(batch, prices, all.filter(isRunning)));
  }
}

/** A tariff's contracts after the one given are to be measured again, from a month on. */
interface Remeasuring {
  readonly tariff: string;
  readonly from: Month;
  readonly after: string;
}

/** Keeps each contract's determinants for each month. */
export const determinantsProjection: Projection<
  { contract: string; month: Month; isInvolved: boolean }[],
  Remeasuring
> = {
  name: 'determinants',
  tables: [DETERMINANTS, QUARTERS],
  // Measuring is the calculation's first step, so a new calculation must not bill on the old one's determinants.
  version: CALCULATION,
  builtOn: [hoursProjection, contractsProjection, pricesProjection],
  agreesWith: [contractsProjection, pricesProjection],
  isSharded: true,
  async apply(batch) {
    const prices = await loadPriceList(batch.sql);
    const metered = (await withContracts(batch.sql, await monthsChangedBy(batch))).filter(isRunning);
    await measure(
      batch,
      prices,
      metered.filter(({ readings }) => readings.references.length > 0),
    );
    const emptied = metered.filter(({ readings }) => readings.references.length === 0);
    await forget(batch.sql, emptied);
    if (emptied.length > 0)
      await dropQuarters(
        batch.sql,
        emptied.map(({ readings }) => readings),
        [],
      );
    const amended = ContractRegistered.among(batch.events).map(({ data }) => data);
    await measureAgain(batch, prices, amended, '');
    for (const { tariff, from } of repricedTariffs(batch.events, prices))
      batch.later({ tariff, from: prices.firstMonthMeasuredBy(tariff, from), after: '' });
  },
  async resume(turn, chore) {
    const contracts = await contractsOnTariff(turn.sql, chore.tariff, chore.after, CONTRACTS_PER_TURN);
    await measureAgain(turn, await loadPriceList(turn.sql), contracts, chore.from);
    const last = contracts[CONTRACTS_PER_TURN - 1];
    if (last) turn.later({ ...chore, after: last.id });
  },
};
