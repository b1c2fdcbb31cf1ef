import { chunks, unique } from '#basics';
import type { Month } from '#calendar';
import { contractsOnTariff, contractsProjection, loadContracts, runsIn } from '#contracts';
import { type Batch, defineTable, type Projection, put, type Sql } from '#event-store';
import { hoursProjection, meteredMonths, pointMonthOf, streamsOfPoints } from '#metering';
import { CalculationFailed, loadPriceList, type PriceList, SpotPricesImported, TariffPublished } from '#tariffs';
import { dropQuarters, QUARTERS } from './kept-quarters';
import {
  type ContractMonth,
  contractMonths,
  type FiguredMonth,
  figureMonths,
  quartersWanted,
  type Unfigured,
} from './point-months';
import { CALCULATION } from './rules/bill';
import type { PinnedDeterminants } from './rules/determinants/contract-determinants';

const FIGURES = defineTable({
  name: 'figures',
  columns: { id: 'text', figures: 'text' },
  key: ['id'],
});

const BATCH = 500;

/** The month comes first, so that the rows being written lie together however many months are behind them. */
export function determinantsId(contract: string, month: Month): string {
  return `${month} ${contract}`;
}

/** A month without readings has no row. Asking for one whose figures could not be taken throws. */
export async function loadDeterminants(
  sql: Sql,
  ids: readonly string[],
): Promise<(id: string) => PinnedDeterminants | undefined> {
  const rows = await sql.from(FIGURES).selectAll().where('id', 'in', ids).execute();
  const texts = new Map(rows.map(({ id, figures }) => [id, figures]));
  return (id) => {
    const figures = JSON.parse(texts.get(id) ?? 'null') as PinnedDeterminants | Unfigured | undefined;
    if (figures && 'failure' in figures) throw new CalculationFailed(figures.failure);
    return figures;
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

async function refresh(batch: Batch, prices: PriceList, work: readonly ContractMonth[]): Promise<FiguredMonth[]> {
  const figured = await figureMonths(batch, prices, work);
  await put(
    batch.sql,
    FIGURES,
    figured.map(({ contract, month, figures }) => ({
      id: determinantsId(contract, month),
      figures: JSON.stringify(figures),
    })),
  );
  return figured;
}

/** Works out again all that these points have from a month on, for when it is not the hours that have changed. */
async function refreshPoints(batch: Batch, prices: PriceList, points: readonly string[], from: Month): Promise<void> {
  const { sql } = batch;
  const streams = (await streamsOfPoints(sql, points)).filter((stream) => pointMonthOf(stream).month >= from);
  for (const some of chunks(streams, BATCH)) {
    const months = await meteredMonths(sql, some);
    const contracts = await loadContracts(sql, 'point', unique(months.map(({ point }) => point)));
    const ended = months.flatMap(({ point, month }) =>
      contracts
        .filter((contract) => contract.meteringPoint === point && !runsIn(contract, month))
        .map(({ id }) => determinantsId(id, month)),
    );
    await sql.deleteFrom(FIGURES).where('id', 'in', ended).execute();
    const work = contractMonths(prices, months, contracts);
    await dropQuarters(sql, months, quartersWanted(work));
    await refresh(batch, prices, work);
  }
}

/**
 * Keeps each contract's monthly energy, peaks and reactive maximum, as its tariff measures them, each with its hour.
 * Gives the months that got readings.
 */
export const determinantsProjection: Projection<FiguredMonth[]> = {
  tables: [FIGURES, QUARTERS],
  // The figures are the calculation's first step, so a new calculation must not bill on those of the old one.
  version: CALCULATION,
  async apply(batch) {
    const { sql } = batch;
    const prices = await loadPriceList(sql);
    const metered = batch.resultOf(hoursProjection);
    const contracts = await loadContracts(sql, 'point', unique(metered.map(({ point }) => point)));
    const figured = await refresh(batch, prices, contractMonths(prices, metered, contracts));

    const amended = unique(batch.resultOf(contractsProjection).map(({ meteringPoint }) => meteringPoint));
    if (amended.length > 0) await refreshPoints(batch, prices, amended, '');

    for (const { tariff, from } of repricedTariffs(batch, prices)) {
      const first = prices.firstMonthMeasuredBy(tariff, from);
      for (let page = await contractsOnTariff(sql, tariff, '', BATCH); page.length > 0;) {
        await refreshPoints(batch, prices, unique(page.map(({ meteringPoint }) => meteringPoint)), first);
        page = await contractsOnTariff(sql, tariff, page.at(-1)?.id ?? '', BATCH);
      }
    }
    return figured;
  },
};
