import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Decimal, groupBy, NotFound, parse, type Progress, quoted, unique } from '#basics';
import { earliest, latest, type Month, monthAt, monthOf, yearOf } from '#calendar';
import { type Contract, firstBilledMonth, loadContract, loadContracts, NO_END, runsIn } from '#contracts';
import { type Sql, Store } from '#event-store';
import { loadStates } from '#invoicing';
import { lastMeteredMonth, pointMonthOf, streamsOfPoints } from '#metering';
import { loadRatingInputs } from '#rating';
import { loadPriceList } from '#tariffs';
import { type Stint, stintPages, withStints } from './load-histories';
import { accrued, type ContractForecast, type Forecast, totalOf } from './rules/year-end';
import { type SubjectRequest, subjectSchema } from './subject';

/** A request without a contract or a point is for every contract on a tariff with year-end lines. */
export type ForecastRequest = Omit<SubjectRequest, 'pricesOf'>;

/** The year-end charges that a year's readings have run up. By default the year of the latest readings. */
export class ForecastYearEnd extends Query<Forecast> {
  constructor(
    readonly request: ForecastRequest,
    readonly progress?: Progress,
  ) {
    super();
  }
}

async function meteredMonthsOf(sql: Sql, contracts: readonly Contract[]): Promise<(contract: Contract) => Month[]> {
  const streams = await streamsOfPoints(sql, unique(contracts.map(({ meteringPoint }) => meteringPoint)));
  const metered = groupBy(streams.map(pointMonthOf), ({ point }) => point);
  return (contract) =>
    (metered.get(contract.meteringPoint) ?? []).map(({ month }) => month).filter((month) => runsIn(contract, month));
}

async function forecastsOf(sql: Sql, stints: readonly Stint[], year: number): Promise<ContractForecast[]> {
  const contracts = stints.map(({ contract }) => contract);
  const monthsOf = await meteredMonthsOf(sql, contracts);
  const ids = contracts.map(({ id }) => id);
  const statesOf = await loadStates(sql, ids, `${year}-01`);
  const wanted = stints.flatMap(({ contract, stint }) => {
    const through = monthsOf(stint).findLast((month) => yearOf(month) === year);
    const billedIn = earliest(`${year}-12`, monthOf(stint.through ?? NO_END));
    if (through === undefined || billedIn < firstBilledMonth(contract)) return [];
    const months = [through, billedIn].map((month) => ({ month, purpose: 'yearEnd' as const }));
    return { contract, stint, state: statesOf(contract.id).contract, months, through, billedIn };
  });
  const loaded = await loadRatingInputs(sql, await loadPriceList(sql), wanted);
  return loaded.map(({ contract, stint, inputs, through, billedIn }) => {
    const waivers = statesOf(contract.id).periods.get(billedIn)?.waivers ?? [];
    const waived = waivers.map(({ code }) => code);
    return accrued(inputs, stint, [through, billedIn], waived);
  });
}

async function namedContracts(sql: Sql, { contract, point }: ForecastRequest): Promise<Contract[] | undefined> {
  if (contract !== undefined) return [await loadContract(sql, contract)];
  if (point === undefined) return undefined;
  const contracts = await loadContracts(sql, 'point', [point]);
  if (contracts.length === 0) throw new NotFound(`${quoted(point)} has no contract`, ['point']);
  return contracts;
}

@QueryHandler(ForecastYearEnd)
export class ForecastYearEndHandler implements IQueryHandler<ForecastYearEnd> {
  constructor(private readonly store: Store) {}

  async execute({ request: asked, progress }: ForecastYearEnd): Promise<Forecast> {
    const request = parse(subjectSchema, asked);
    const { store } = this;
    const { some, prices, last } = await store.read(async (sql) => {
      const named = await namedContracts(sql, request);
      const metered = named
        ? named.flatMap(await meteredMonthsOf(sql, named)).reduce(latest, '')
        : await lastMeteredMonth(sql);
      return { some: named, prices: await loadPriceList(sql), last: metered };
    }, progress);
    const year = request.year ?? yearOf(earliest(monthAt(store.clock()), last || undefined));
    const tariffs = prices.tariffIds.filter((id) =>
      prices.versionsOf(id).some(({ lines }) => lines.some(({ yearEnd }) => yearEnd)),
    );
    const all: ContractForecast[] = [];
    for await (const page of some ? [some.flatMap(withStints)] : stintPages(store, tariffs)) {
      all.push(...(await store.read((sql) => forecastsOf(sql, page, year), progress)));
      progress?.('contracts', all.length);
    }
    const contracts = all.filter((one) => 'lines' in one).sort((a, b) => new Decimal(b.soFar).comparedTo(a.soFar));
    return { year, ...totalOf(contracts), contracts, leftOut: all.filter((one) => 'reason' in one) };
  }
}
