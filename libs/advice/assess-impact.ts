import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { grouped, parse, type Progress, unique, ValidationError } from '#basics';
import { monthAt, monthsBetween, yearOf } from '#calendar';
import { runsIn } from '#contracts';
import { type Sql, Store } from '#event-store';
import { lastMeteredMonth } from '#metering';
import { ERASED, loadCustomers } from '#parties';
import { loadPriceList, publish, type TariffDefinition } from '#tariffs';
import { contractPages } from './contract-pages';
import { loadHistories, type Sources } from './load-histories';
import { type Change, type CustomerChange, Revenue, type TariffChange } from './rules/impact';
import { alwaysAt, datesElsewhere } from './rules/prices-at';
import { WhatIf } from './rules/what-if';
import { year as yearSchema } from './subject';

const MAX_TOP = 1000;
const A_COUNT = `must be a whole number from 1 to ${MAX_TOP}`;
const optionsSchema = z.object({
  year: yearSchema.optional(),
  top: z.coerce.number(A_COUNT).int(A_COUNT).min(1, A_COUNT).max(MAX_TOP, A_COUNT).default(10),
});

export type Hit = CustomerChange & { readonly name: string };

export interface Impact extends Change {
  readonly year: number;
  readonly tariffs: readonly TariffChange[];
  readonly customers: { readonly payMore: number; readonly payLess: number; readonly unchanged: number };
  readonly hardestInSek: readonly Hit[];
  readonly hardestInPercent: readonly Hit[];
  readonly warnings: readonly string[];
}

/**
 * Bills a year's readings twice: on a draft, and on the versions that it would take over from. By default last year's,
 * or the latest before it that has readings. Stores nothing.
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

const DOUBTS = {
  unread: 'Contracts left out, as they have no readings that year',
  gaps: 'Contracts billed on the hours that they have, as some are missing',
  terms: 'Contracts that lack a parameter that the draft uses, which counts as 0',
  spot: 'Contracts with hours that have no spot price, which count as free',
};

async function billYear(
  sources: Sources,
  draft: readonly TariffDefinition[],
  year: number,
  progress?: Progress,
): Promise<{ revenue: Revenue; warnings: string[] }> {
  const prices = await loadPriceList(sources.sql);
  publish(prices, draft); // Refuses what publishing would refuse.
  const replaced = draft.flatMap(
    ({ id, from }) => (prices.find(id, from) ?? prices.versionsOf(id)[0])?.definition ?? [],
  );
  const lists = { before: alwaysAt(replaced, prices), after: alwaysAt(draft, prices) };
  const [revenue, doubts] = [new Revenue(), new Map<string, number>()];
  const doubt = (kind: keyof typeof DOUBTS): unknown => doubts.set(DOUBTS[kind], (doubts.get(DOUBTS[kind]) ?? 0) + 1);
  const calendar = monthsBetween(`${year}-01`, `${year}-12`);
  let done = 0;
  for await (const page of contractPages(sources.sql, lists.before.tariffIds)) {
    const versions = Object.values(lists).flatMap((list) => list.versionsOf(page[0]?.tariff ?? ''));
    const historyOf = await loadHistories(
      sources,
      unique(page.map(({ meteringPoint }) => meteringPoint)),
      year,
      versions,
    );
    for (const contract of page.filter((one) => calendar.some((month) => runsIn(one, month)))) {
      const history = historyOf(contract.meteringPoint);
      const read = calendar.filter(
        (month) => history.coverage(contract, month, versions[0]?.channel ?? 'activeImport') > 0,
      );
      const [from, through] = [read[0], read.at(-1)];
      if (from === undefined || through === undefined) {
        doubt('unread');
        continue;
      }
      const after = new WhatIf(contract, lists.after, history, { from, through });
      revenue.add({ before: new WhatIf(contract, lists.before, history, { from, through }), after });
      const { scopes } = after;
      const isCut = calendar.filter((month) => runsIn(contract, month)).length > scopes.length;
      if (isCut || scopes.some(({ determinants }) => Object.keys(determinants.missing).length > 0)) doubt('gaps');
      if (scopes.some(({ tariff, terms }) => tariff.parameters.some((name) => !terms[name]))) doubt('terms');
      if (scopes.some(({ determinants }) => Object.values(determinants.measures).some(({ unpriced }) => unpriced)))
        doubt('spot');
    }
    done += page.length;
    progress?.('contracts', done);
  }
  const warnings = [
    ...draft
      .filter(({ id }) => !lists.before.tariffIds.includes(id))
      .map(({ id }) => `${id} is new, so nobody is on it.`),
    ...unique([...replaced, ...draft].flatMap((version) => datesElsewhere(version, year))),
    ...[...doubts].map(([text, count]) => `${text}: ${grouped(count)}.`),
  ];
  return { revenue, warnings };
}

async function hardest(
  sql: Sql,
  hit: readonly CustomerChange[],
  by: 'difference' | 'percent',
  top: number,
): Promise<Hit[]> {
  const size = (change: Change): number => Number(change[by] ?? Number.MAX_VALUE);
  const worst = hit.toSorted((a, b) => size(b) - size(a)).slice(0, top);
  const versionsOf = await loadCustomers(
    sql,
    worst.map(({ customer }) => customer),
  );
  return worst.map((change) => ({ ...change, name: (versionsOf(change.customer).at(-1)?.details ?? ERASED).name }));
}

@QueryHandler(AssessImpact)
export class AssessImpactHandler implements IQueryHandler<AssessImpact> {
  constructor(private readonly store: Store) {}

  async execute({ draft, options, progress }: AssessImpact): Promise<Impact> {
    const { top, year: asked } = parse(optionsSchema, options);
    const twice = draft.find((version) => draft.some((other) => other.id === version.id && other !== version));
    if (twice)
      throw new ValidationError(
        'TODO',
        `${twice.id}: the draft has more than one version of it, so assess one at a time`,
      );
    return this.store.read(async (sql) => {
      const now = monthAt(this.store.clock());
      const year = asked ?? Math.min(yearOf(now) - 1, yearOf((await lastMeteredMonth(sql)) ?? now));
      const { revenue, warnings } = await billYear({ sql, log: this.store.log }, draft, year, progress);
      const { customers } = revenue;
      const hit = customers.filter(({ difference }) => Number(difference) > 0);
      const payLess = customers.filter(({ difference }) => Number(difference) < 0).length;
      return {
        year,
        ...revenue.total,
        tariffs: revenue.tariffs,
        customers: { payMore: hit.length, payLess, unchanged: customers.length - hit.length - payLess },
        hardestInSek: await hardest(sql, hit, 'difference', top),
        hardestInPercent: await hardest(sql, hit, 'percent', top),
        warnings,
      };
    }, progress);
  }
}
