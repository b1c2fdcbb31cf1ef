/** Whose readings, and which months of them, a question is about. */
import { z } from 'zod';
import { groupBy, id, NotFound, quoted, ValidationError } from '#basics';
import { firstDayOf, latest, type Month, month, monthsBetween, year, yearOf } from '#calendar';
import { type Contract, loadContract, loadContracts, partOf, runsIn, stintsOf } from '#contracts';
import type { Sql } from '#event-store';
import { monthsOfPoint } from '#metering';
import { productionAmong } from '#rating';
import { loadPriceList, type PriceList } from '#tariffs';
import { channelOf, History } from './rules/history';
import { timelessPrices } from './rules/timeless-prices';
import type { Months } from './rules/what-if';

export const subjectSchema = z.object({
  contract: id.optional(),
  /** A point stands for its latest contract, consumption before production. It need not have one. */
  point: id.optional(),
  /** By default the latest year with readings in all of the contract's months, or else the latest with any. */
  year: year.optional(),
  /** Bills all the months at the prices of this one. */
  pricesOf: month.optional(),
});

export type SubjectRequest = z.infer<typeof subjectSchema>;

/** Says which readings an answer is about. */
export const aboutSchema = z.object({
  contract: z.string().nullable(),
  point: z.string(),
  from: z.string().describe('The first month.'),
  through: z.string().describe('The last month, which is in the same year.'),
  warnings: z.array(z.string()),
});
export type About = z.infer<typeof aboutSchema>;

export interface Subject {
  /** It is one stint of the contract. A point without a contract gets a placeholder, which has no id and no tariff. */
  readonly contract: Contract;
  readonly onPoint: readonly Contract[];
  readonly prices: PriceList;
  readonly about: About;
}

/** A month with fewer of its hours than this counts as unread, and cannot be the first or last of an answer. */
const NEARLY_ALL = 0.9;

const PART_YEAR =
  'This is part of a year. Year-end charges count in full and yearly fees only in part, and a season may be absent.';

function placeholderContract(point: string, from: Month): Contract {
  return {
    id: '',
    customer: '',
    tariff: '',
    meteringPoint: point,
    from: firstDayOf(from),
    changes: [],
    business: true,
    vatLiable: true,
    billing: 'monthly',
    energyTax: 'standard',
    reactiveMetered: true,
    cancelled: false,
  };
}

/** The first and last of these months in each year, with the latest year first. */
function yearsOf(months: readonly Month[]): Months[] {
  return [...groupBy(months, yearOf).values()]
    .map((read) => ({ from: read[0] ?? '', through: read.at(-1) ?? '' }))
    .reverse();
}

function isWholeYear(contract: Contract, { from, through }: Months): boolean {
  const months = monthsBetween(`${yearOf(from)}-01`, `${yearOf(from)}-12`).filter((one) => runsIn(contract, one));
  return months[0] === from && months.at(-1) === through;
}

export function pricesIn(at: Month, prices: PriceList, { tariff }: Contract): PriceList {
  if (tariff) prices.get(tariff, at); // Refuses a month before the contract's own tariff starts.
  const versions = prices.tariffIds.flatMap((other) => prices.find(other, at)?.definition ?? []);
  const ended = versions.find((version) => version.id === tariff && (version.through ?? at) < at);
  if (ended) throw new NotFound(`${tariff} has no prices for ${at}`, ['pricesOf']);
  return timelessPrices(
    versions.filter(({ through = at }) => through >= at),
    prices,
    at,
  );
}

export async function findSubject(sql: Sql, request: SubjectRequest): Promise<Subject> {
  const named = request.contract === undefined ? undefined : await loadContract(sql, request.contract);
  const point = request.point ?? named?.meteringPoint;
  if (point === undefined) throw new ValidationError('missing', 'name a contract or a point');
  if (named && named.meteringPoint !== point)
    throw new ValidationError('inconsistent', `${named.id} is not a contract on ${quoted(point)}`);
  if (named?.cancelled) throw new ValidationError('not-allowed', `${named.id} is cancelled`, ['contract']);
  const [prices, metered] = [await loadPriceList(sql), await monthsOfPoint(sql, point)];
  if (!metered[0]) throw new NotFound(`${quoted(point)} has no readings`);
  const history = new History(
    new Map(metered.map((readings) => [readings.month, { month: readings.month, readings }])),
  );
  const onPoint = (await loadContracts(sql, 'point', [point])).filter(({ cancelled }) => !cancelled);
  const production: Contract[] = productionAmong(onPoint, prices);
  const inOrder = onPoint.toSorted(
    (a, b) => Number(production.includes(a)) - Number(production.includes(b)) || b.from.localeCompare(a.from),
  );

  const stints = (named ? [named] : inOrder).flatMap((contract) => stintsOf(contract).toReversed());
  for (const contract of named ? stints : [...stints, placeholderContract(point, metered[0].month)]) {
    const channel = channelOf(prices, contract.tariff);
    const first = request.pricesOf ? '' : (prices.versionsOf(contract.tariff)[0]?.definition.from ?? '');
    const isRead = (one: Month): boolean =>
      (request.year ?? yearOf(one)) === yearOf(one) &&
      one >= first &&
      history.coverage(contract, one, channel) >= NEARLY_ALL;
    const years = yearsOf(metered.map((readings) => readings.month).filter(isRead));
    const months = years.find((one) => isWholeYear(contract, one)) ?? years[0];
    if (!months) continue;
    const warnings = monthsBetween(months.from, months.through).length < 12 ? [PART_YEAR] : [];
    if (contract.whole && warnings.length > 0)
      warnings.push(
        `The contract changes tariff. This is its time on ${contract.tariff}, from ${contract.from}${contract.through ? ` through ${contract.through}` : ''}.`,
      );
    // Months before the first reading are left out, and not billed as if nothing had been drawn.
    const from = isWholeYear(contract, months) ? contract.from : latest(contract.from, firstDayOf(months.from));
    return {
      contract: partOf(contract, { from }),
      onPoint,
      prices: request.pricesOf ? pricesIn(request.pricesOf, prices, contract) : prices,
      about: { contract: contract.id || null, point, ...months, warnings },
    };
  }
  throw new NotFound(`${named?.id ?? point} has no month of readings${request.year ? ` in ${request.year}` : ''}`);
}
