import { chunks, unique } from '#basics';
import type { Month } from '#calendar';
import { contractsOnTariff, contractsProjection } from '#contracts/projections';
import { type Contract, ContractRegistered } from '#contracts/rules';
import { type LoggedEvent, type Projection, put, type Turn } from '#event-store';
import {
  type ChangedMonth,
  hoursProjection,
  type MeteredMonth,
  meteredMonths,
  monthsChangedBy,
  streamsOfPoints,
} from '#metering/projections';
import { CHANNELS, pointMonthOf } from '#metering/rules';
import { loadPriceList, pricesProjection } from '#tariffs/projections';
import { type PriceList, SpotPricesImported, TariffPublished } from '#tariffs/rules';
import { CALCULATION } from '../rules/bill';
import { DETERMINANTS } from './determinants-table';
import { ENERGY, keepEnergy } from './energy-table';
import { idOf, isRunning, measure, MONTHS_PER_READ, needsOf, withContracts } from './measuring';
import { dropQuarters, QUARTERS, updateQuarters } from './quarters-table';

/** With a year of readings each, this many contracts are measured in about a tenth of a second. */
const CONTRACTS_PER_TURN = 200;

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

/** Until then, a month changes with every reading and is seldom read, so its determinants are measured when they are wanted. */
function hasLastHour({ hours }: MeteredMonth): boolean {
  return CHANNELS.some((channel) => hours[channel]?.state.at(-1));
}

/** Brings the determinants and the quarters of these months up to date, for every contract on their points. */
async function keep(turn: Turn, prices: PriceList, months: readonly ChangedMonth[]): Promise<void> {
  if (months.length === 0) return;
  const { sql } = turn;
  const all = await withContracts(sql, months);
  const running = all.filter((one) => isRunning(one) && one.readings.references.length > 0);
  const wanted = needsOf(prices, running).quarters;
  const quarters = await updateQuarters(turn, wanted);
  const ended = running.filter(({ readings }) => hasLastHour(readings));
  const rows = await measure(sql, prices, ended, quarters);
  await put(sql, DETERMINANTS, rows);
  // An update takes no hour and no contract away.
  const replaced = all.filter(({ readings }) => !readings.update);
  await keepEnergy(sql, prices, ended, replaced);
  const kept = new Set(rows.map(({ id }) => id));
  const others = replaced.map(idOf).filter((id) => !kept.has(id));
  if (others.length > 0) await sql.deleteFrom(DETERMINANTS).where('id', 'in', others).execute();
  if (prices.measuresQuarters)
    await dropQuarters(
      sql,
      months.filter(({ update }) => !update),
      wanted,
    );
}

/** Measures these contracts' points again from a month on, after a change to a contract or a tariff. */
async function measureAgain(turn: Turn, prices: PriceList, changed: readonly Contract[], from: Month): Promise<void> {
  const { sql, owns } = turn;
  const points = unique(changed.map(({ meteringPoint }) => meteringPoint)).filter(owns);
  if (points.length === 0) return;
  const streams = (await streamsOfPoints(sql, points)).filter((stream) => pointMonthOf(stream).month >= from);
  for (const some of chunks(streams, MONTHS_PER_READ)) await keep(turn, prices, await meteredMonths(sql, some));
}

/** A tariff's contracts after the one given are to be measured again, from a month on. */
interface Remeasuring {
  readonly tariff: string;
  readonly from: Month;
  readonly after: string;
}

/** Keeps each contract's determinants for each month that is over. */
export const determinantsProjection: Projection<void, Remeasuring> = {
  name: 'determinants',
  tables: [DETERMINANTS, QUARTERS, ENERGY],
  // Measuring is the calculation's first step, so a new calculation must not bill on the old one's determinants.
  version: CALCULATION,
  builtOn: [hoursProjection, contractsProjection, pricesProjection],
  agreesWith: [contractsProjection, pricesProjection],
  isSharded: true,
  async apply(batch) {
    const prices = await loadPriceList(batch.sql);
    const changed = await monthsChangedBy(batch);
    await keep(
      batch,
      prices,
      changed.filter((month) => !month.update || hasLastHour(month) || prices.measuresQuarters),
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
