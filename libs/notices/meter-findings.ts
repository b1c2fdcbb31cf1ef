import { chunks, groupBy, type Progress, unique } from '#basics';
import { addMonths, type Month, monthsBetween } from '#calendar';
import { type Contract, loadContracts, runsIn, termsIn } from '#contracts';
import type { Sql, Store } from '#event-store';
import { anomaliesIn, type PointHistory } from '#gaps';
import { type MeteredMonth, meteredMonths, readingsStream } from '#metering';
import { loadPriceList, type PriceList } from '#tariffs';
import { changesFor } from './changes';
import type { Finding } from './rules/notice';

const POINT_MONTHS_PER_BATCH = 200;
const MONTHS_OF_HISTORY = 2;

interface PointMonth {
  readonly point: string;
  readonly month: Month;
}

/** Loads each of these months of a point, together with the months that lead up to it. */
export async function loadHistories(
  sql: Sql,
  wanted: readonly PointMonth[],
): Promise<(one: PointMonth) => MeteredMonth[]> {
  const streamsOf = ({ point, month }: PointMonth): string[] =>
    monthsBetween(addMonths(month, -MONTHS_OF_HISTORY), month).map((each) => readingsStream(point, each));
  const found = groupBy(await meteredMonths(sql, unique(wanted.flatMap(streamsOf))), ({ point, month }) =>
    readingsStream(point, month),
  );
  return (one) => streamsOf(one).flatMap((stream) => found.get(stream) ?? []);
}

function subscriptions(contracts: readonly Contract[], month: Month, prices: PriceList): PointHistory['subscribedKw'] {
  const kw: Record<string, number> = {};
  for (const contract of contracts.filter((each) => runsIn(each, month))) {
    const { channel } = prices.get(contract.tariff, month);
    kw[channel] = Math.max(kw[channel] ?? 0, Number(termsIn(contract, month).subscribedKw ?? 0));
  }
  return kw;
}

async function anomalies(sql: Sql, wanted: readonly PointMonth[]): Promise<Finding[]> {
  const [prices, historyOf] = [await loadPriceList(sql), await loadHistories(sql, wanted)];
  const contracts = await loadContracts(sql, 'point', unique(wanted.map(({ point }) => point)));
  const onPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  return wanted.flatMap(({ point, month }) => {
    const subscribedKw = subscriptions(onPoint.get(point) ?? [], month, prices);
    return anomaliesIn(month, { point, months: historyOf({ point, month }), subscribedKw });
  });
}

/** What looks wrong in the readings that have come since the last look. */
export async function* meterFindings(store: Store, progress?: Progress): AsyncGenerator<Finding[]> {
  for await (const { points } of changesFor('meters', store, progress)) {
    const changed = [...points].flatMap(([point, months]) => [...months].map((month) => ({ point, month })));
    for (const some of chunks(changed, POINT_MONTHS_PER_BATCH)) yield await store.read((sql) => anomalies(sql, some));
  }
}
