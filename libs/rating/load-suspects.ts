import { groupBy, indexBy, unique } from '#basics';
import { addMonths, type Month, monthsBetween } from '#calendar';
import { type Contract, loadContracts, runsIn, stintsIn, termsIn } from '#contracts';
import type { Sql } from '#event-store';
import {
  capacityKwOf,
  type CheckedPoint,
  type Checks,
  checksOf,
  loadPoints,
  loadSums,
  meteredMonths,
  MONTHS_OF_HISTORY,
  nameOfMonth,
  type PointMonth,
  readingsStream,
  type Suspect,
  suspectsIn,
} from '#metering';
import { type Company, loadDescribedCompanies } from '#parties';
import { companyOf, loadPriceList, type PriceList } from '#tariffs';

/** A spike always raises a notice, but makes its hour suspect only where the company says so. */
export function holdingChecksOf(company: Company | undefined): Checks {
  const checks = checksOf(company?.validation);
  return company?.holdSpikes ? checks : { ...checks, spike: undefined };
}

function subscriptions(running: readonly Contract[], month: Month, prices: PriceList): CheckedPoint['subscribedKw'] {
  const kw: Record<string, number> = {};
  for (const { stint, tariff } of running.flatMap((contract) => stintsIn(contract, month, prices)))
    kw[tariff.channel] = Math.max(kw[tariff.channel] ?? 0, Number(termsIn(stint, month).subscribedKw ?? 0));
  return kw;
}

/**
 * The suspect hours of these months, by the checks of the company that bills each point. Those of a summed point include its
 * parts'. With `allSpikes`, spikes are among them whether or not the company holds invoices for them.
 */
export async function loadSuspects(
  sql: Sql,
  wanted: readonly PointMonth[],
  { allSpikes = false } = {},
): Promise<(of: PointMonth) => Suspect[]> {
  const asked = unique(wanted.map(({ point }) => point));
  const partsOf = new Map((await loadPoints(sql, asked)).map(({ id, sumOf = [] }) => [id, sumOf]));
  const withParts = (point: string): string[] => [point, ...(partsOf.get(point) ?? [])];
  const all = unique(asked.flatMap(withParts));
  const points = indexBy(await loadPoints(sql, all), ({ id }) => id);
  const sums = groupBy(await loadSums(sql, asked), ({ part }) => part);
  const withSums = (point: string): string[] => [point, ...(sums.get(point) ?? []).map(({ summed }) => summed)];
  const contracts = await loadContracts(sql, 'point', unique([...all, ...asked.flatMap(withSums)]));
  const onPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
  const [prices, { described }] = [await loadPriceList(sql), await loadDescribedCompanies(sql)];

  const streamsAround = (point: string, month: Month): string[] =>
    monthsBetween(addMonths(month, -MONTHS_OF_HISTORY), addMonths(month, 1)).map((each) => readingsStream(point, each));
  const streams = wanted.flatMap(({ point, month }) => withParts(point).flatMap((one) => streamsAround(one, month)));
  const metered = indexBy(await meteredMonths(sql, unique(streams)), nameOfMonth);

  return ({ point: own, month }) => {
    const runningAt = (point: string): Contract[] => (onPoint.get(point) ?? []).filter((one) => runsIn(one, month));
    const [billing] = withSums(own).flatMap(runningAt);
    const company = billing && described.find(({ id }) => id === companyOf(billing.tariff));
    const checks = allSpikes ? checksOf(company?.validation) : holdingChecksOf(company);
    return withParts(own).flatMap((point) => {
      const registered = points.get(point);
      const months = streamsAround(point, month).flatMap((stream) => metered.get(stream) ?? []);
      const subscribedKw = subscriptions(runningAt(point), month, prices);
      return suspectsIn(
        month,
        { point, months, capacityKw: registered && capacityKwOf(registered), subscribedKw },
        checks,
      );
    });
  };
}
