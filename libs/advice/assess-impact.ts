import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { breathe, grouped, parse, type Progress, unique, ValidationError } from '#basics';
import { monthAt, monthsBetween, yearOf, year as yearSchema } from '#calendar';
import { runsIn } from '#contracts';
import { type Sql, Store } from '#event-store';
import { lastMeteredMonth } from '#metering';
import { ERASED, loadCustomers } from '#parties';
import { loadPriceList, publish, type TariffDefinition } from '#tariffs';
import { stintPages, loadHistories } from './load-histories';
import { channelOf } from './rules/history';
import { type RevenueChange, revenueChangeSchema, Revenue } from './rules/impact';
import { holidayWarnings, timelessPrices } from './rules/timeless-prices';
import { WhatIf } from './rules/what-if';

const MAX_TOP = 1000;
const A_COUNT = `must be a whole number from 1 to ${MAX_TOP}`;
const optionsSchema = z.object({
  year: yearSchema.optional(),
  top: z.coerce.number(A_COUNT).int(A_COUNT).min(1, A_COUNT).max(MAX_TOP, A_COUNT).default(10),
});

const affectedCustomerSchema = revenueChangeSchema.extend({
  customer: z.string(),
  contracts: z.array(z.string()),
  name: z.string(),
});
export type AffectedCustomer = z.infer<typeof affectedCustomerSchema>;

const lineChangeSchema = revenueChangeSchema.extend({ code: z.string() });

export const impactSchema = revenueChangeSchema.extend({
  year: z.int(),
  tariffs: z.array(
    revenueChangeSchema.extend({ tariff: z.string(), contracts: z.int(), lines: z.array(lineChangeSchema) }),
  ),
  customers: z.object({ payMore: z.int(), payLess: z.int(), unchanged: z.int() }),
  hardestInSek: z.array(affectedCustomerSchema),
  hardestInPercent: z.array(affectedCustomerSchema),
  warnings: z.array(z.string()),
});
export type Impact = z.infer<typeof impactSchema>;

/**
 * Bills a year's readings twice: on a draft, and on the versions that it would take over from. The year is by default
 * last year, or the latest before it that has readings. Stores nothing.
 */
export class AssessImpact extends Query<Impact> {
  constructor(
    readonly draft: readonly TariffDefinition[],
    readonly options: { readonly year?: number; readonly top?: number } = {},
    readonly progress?: Progress,
  ) {
    super();
  }
}

const WARNINGS = {
  unread: 'Contracts left out, as they have no readings that year',
  gaps: 'Contracts billed on the hours that they have, as some are missing',
  terms: 'Contracts that lack a parameter that the draft uses, which counts as 0',
  price: 'Contracts with days that have no energy price, which count as free',
  table: 'Contracts with months that a table of prices lacks, which count as free',
  spot: 'Contracts with hours that have no spot price, which count as free',
};

async function billYear(
  store: Store,
  draft: readonly TariffDefinition[],
  year: number,
  progress?: Progress,
): Promise<{ revenue: Revenue; warnings: string[] }> {
  const prices = await store.read(loadPriceList, progress);
  publish(prices, draft); // Refuses what publishing would refuse.
  const replaced = draft.flatMap(
    ({ id, from }) => (prices.find(id, from) ?? prices.versionsOf(id)[0])?.definition ?? [],
  );
  const lists = { before: timelessPrices(replaced, prices), after: timelessPrices(draft, prices) };
  const [revenue, counts] = [new Revenue(), new Map<string, number>()];
  const warn = (text: string): unknown => counts.set(text, (counts.get(text) ?? 0) + 1);
  const calendar = monthsBetween(`${year}-01`, `${year}-12`);
  let done = 0;
  for await (const stints of stintPages(store, lists.before.tariffIds)) {
    const page = stints.map(({ stint }) => stint);
    const tariff = page[0]?.tariff ?? '';
    const versions = Object.values(lists).flatMap((list) => list.versionsOf(tariff));
    const points = unique(page.map(({ meteringPoint }) => meteringPoint));
    const historyOf = await store.read((sql) => loadHistories(sql, store.log, points, year, versions), progress);
    for (const contract of page.filter((one) => calendar.some((month) => runsIn(one, month)))) {
      await breathe();
      const history = historyOf(contract.meteringPoint);
      const read = calendar.filter((month) => history.coverage(contract, month, channelOf(prices, tariff)) > 0);
      const [from, through] = [read[0], read.at(-1)];
      if (from === undefined || through === undefined) {
        warn(WARNINGS.unread);
        continue;
      }
      const before = new WhatIf(contract, lists.before, history, { from, through });
      const after = new WhatIf(contract, lists.after, history, { from, through });
      revenue.add({ before, after });
      const months = after.ratedMonths;
      const isCut = calendar.filter((month) => runsIn(contract, month)).length > months.length;
      if (isCut || months.some(({ determinants }) => Object.keys(determinants.missing).length > 0)) warn(WARNINGS.gaps);
      if (months.some(({ tariff, terms }) => tariff.parameters.some((name) => tariff.lacks(terms, name))))
        warn(WARNINGS.terms);
      if ([...before.ratedMonths, ...months].some(({ tariff, month }) => tariff.missingPriceIn(month)))
        warn(WARNINGS.price);
      if ([before, after].some(({ ratedMonths }) => ratedMonths[0]?.rating.unknowns.listedPrices)) warn(WARNINGS.table);
      if (months.some(({ determinants }) => Object.values(determinants.measures).some(({ unpriced }) => unpriced)))
        warn(WARNINGS.spot);
    }
    done += page.length;
    progress?.('contracts', done);
  }
  const warnings = [
    ...draft
      .filter(({ id }) => !lists.before.tariffIds.includes(id))
      .map(({ id }) => `${id} is new, so nobody is on it.`),
    ...unique([...replaced, ...draft].flatMap((version) => holidayWarnings(version, year))),
    ...[...counts].map(([text, count]) => `${text}: ${grouped(count)}.`),
  ];
  return { revenue, warnings };
}

/** The customers whose cost rises most. A rise from nothing has no percentage, and comes first. */
async function hardest(
  sql: Sql,
  hit: Omit<AffectedCustomer, 'name'>[],
  by: 'difference' | 'percent',
  top: number,
): Promise<AffectedCustomer[]> {
  const size = (change: RevenueChange): number => Number(change[by] ?? Number.MAX_VALUE);
  const worst = hit.toSorted((a, b) => size(b) - size(a)).slice(0, top);
  const ids = worst.map(({ customer }) => customer);
  const versionsOf = await loadCustomers(sql, ids);
  return worst.map((change) => ({ ...change, name: (versionsOf(change.customer).at(-1)?.details ?? ERASED).name }));
}

@QueryHandler(AssessImpact)
export class AssessImpactHandler implements IQueryHandler<AssessImpact> {
  constructor(private readonly store: Store) {}

  async execute({ draft, options, progress }: AssessImpact): Promise<Impact> {
    const { top, year: asked } = parse(optionsSchema, options);
    const twice = draft.find((version) => draft.some((other) => other.id === version.id && other !== version));
    if (twice) {
      const message = `${twice.id}: the draft has more than one version of it, so assess one at a time`;
      throw new ValidationError('duplicate', message);
    }
    const { store } = this;
    const now = monthAt(this.store.clock());
    const year = asked ?? Math.min(yearOf(now) - 1, yearOf((await store.read(lastMeteredMonth, progress)) ?? now));
    const { revenue, warnings } = await billYear(store, draft, year, progress);
    const customers = [...revenue.byCustomer].map(([customer, { sums, contracts }]) => ({
      customer,
      contracts,
      ...sums.change,
    }));
    const hit = customers.filter(({ difference }) => Number(difference) > 0);
    const payLess = customers.filter(({ difference }) => Number(difference) < 0).length;
    return {
      year,
      ...revenue.all.change,
      tariffs: [...revenue.byTariff].map(([tariff, { sums, contracts, lines }]) => ({
        tariff,
        contracts,
        ...sums.change,
        lines: [...lines].map(([code, { change }]) => ({ code, ...change })),
      })),
      customers: { payMore: hit.length, payLess, unchanged: customers.length - hit.length - payLess },
      hardestInSek: await store.read((sql) => hardest(sql, hit, 'difference', top)),
      hardestInPercent: await store.read((sql) => hardest(sql, hit, 'percent', top)),
      warnings,
    };
  }
}
