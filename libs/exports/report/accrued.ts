import { allPages, paged, type Progress } from '#basics';
import { earliest, january, type Month, monthOf } from '#calendar';
import {
  type Contract,
  contractsOnTariff,
  endsYear,
  firstBilledMonth,
  NO_END,
  periodFrom,
  runsIn,
  stintsOf,
} from '#contracts';
import type { Sql, Store } from '#event-store';
import { loadStates } from '#invoicing';
import {
  chargesIn,
  type DocumentLine,
  lineOf,
  loadRatingInputs,
  type RatedMonth,
  Rating,
  type RatingInputs,
} from '#rating';
import { CalculationFailed, loadPriceList, type PriceList } from '#tariffs';
import { amountOf, lineTally, type Report } from '../rules/report/report';

const PAGE_SIZE = 500;

interface OpenYearEnd {
  readonly lines: readonly DocumentLine[];
  readonly isIncomplete: boolean;
}

const UNKNOWN: OpenYearEnd = { lines: [], isIncomplete: true };

/** A year end that lacks a parameter or a price, or cannot be worked out, is incomplete and adds nothing. */
function openYearEnd(inputs: RatingInputs, stint: Contract, last: Month, waived?: readonly string[]): OpenYearEnd {
  const rating = new Rating(inputs);
  try {
    const scope = rating.scopeOf(last, stint);
    const charges = chargesIn(scope, true, waived).filter(({ line }) => line.yearEnd && !line.compensation);
    if (rating.unknowns.terms ?? rating.unknowns.listedPrices) return UNKNOWN;
    const lacksHours = ({ determinants }: RatedMonth): boolean => Object.keys(determinants.missing).length > 0;
    const hasYearEnd = scope.tariff.lines.some(({ yearEnd }) => yearEnd);
    const isIncomplete = hasYearEnd && (rating.unknowns.readings !== undefined || scope.yearSoFar().some(lacksHours));
    return { lines: charges.map((charge) => lineOf(charge, true)), isIncomplete };
  } catch (error) {
    if (error instanceof CalculationFailed) return UNKNOWN;
    throw error;
  }
}

/** The year ends that are still to be invoiced. One that is due but held is among them. */
async function openYearEnds(
  sql: Sql,
  prices: PriceList,
  tariff: string,
  contracts: readonly Contract[],
  month: Month,
): Promise<OpenYearEnd[]> {
  const ids = contracts.map(({ id }) => id);
  const statesOf = await loadStates(sql, ids, january(month));
  const stints = contracts.flatMap((contract) =>
    stintsOf(contract).flatMap((stint) => (stint.tariff === tariff ? { contract, stint } : [])),
  );
  const wanted = stints.flatMap(({ contract, stint }) => {
    const endsIn = monthOf(stint.through ?? NO_END);
    const last = earliest(month, endsIn);
    if (last < january(month) || last < firstBilledMonth(stint) || !runsIn(stint, last)) return [];
    const { contract: state, periods } = statesOf(contract.id);
    const yearEnd = periods.get(periodFrom(contract, earliest(`${month.slice(0, 4)}-12`, endsIn)) ?? '');
    if (endsYear(stint, last) && yearEnd?.standing.fees) return [];
    const waived = yearEnd?.waivers.map(({ code }) => code);
    return { contract, stint, state, last, waived, months: [{ month: last, purpose: 'yearEnd' as const }] };
  });
  const loaded = await loadRatingInputs(sql, prices, wanted);
  return loaded.map(({ inputs, stint, last, waived }) => openYearEnd(inputs, stint, last, waived));
}

/** What a company's year-end lines would come to if the year ended with the month, on the readings known now. */
export async function accruedIn(
  store: Store,
  company: string,
  month: Month,
  progress?: Progress,
): Promise<Report['accrued']> {
  const prices = await store.read(loadPriceList);
  const tariffs = prices.tariffIds.filter((id) =>
    prices
      .versionsOf(id)
      .some(({ definition, lines }) => definition.company === company && lines.some((line) => line.yearEnd)),
  );
  const tally = lineTally();
  const counts = { seen: 0, contracts: 0, incomplete: 0 };
  for (const tariff of tariffs) {
    const pages = allPages((after = '') =>
      store.read(async (sql) => {
        const contracts = await contractsOnTariff(sql, tariff, after, PAGE_SIZE + 1);
        const { items, next } = paged(contracts, PAGE_SIZE, ({ id }) => id);
        return { items: await openYearEnds(sql, prices, tariff, items, month), next };
      }),
    );
    for await (const page of pages) {
      for (const { code, description, unit, quantity, amount } of page.flatMap(({ lines }) => lines))
        tally.add({ tariff, code, description, unit, quantity, amount });
      counts.contracts += page.filter(({ lines }) => lines.length > 0).length;
      counts.incomplete += page.filter(({ isIncomplete }) => isIncomplete).length;
      counts.seen += page.length;
      progress?.('year ends worked out', counts.seen);
    }
  }
  const lines = tally.rows;
  return { lines, amount: amountOf(lines), contracts: counts.contracts, incomplete: counts.incomplete };
}
