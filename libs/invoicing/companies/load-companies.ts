import { indexBy, unique } from '#basics';
import type { Sql } from '#event-store';
import { type Company, type DescribedCompanies, loadDescribedCompanies } from '#parties';
import { loadPriceList } from '#tariffs';
import { loadSeries } from '../ledger/ledger.projection';
import { defaultPrefix } from '../rules/ledger/numbers';

export interface Companies extends DescribedCompanies {
  /** Those too that are known only from a tariff, by id, each with the prefix that its numbers have or will have. */
  readonly all: readonly (Company & { readonly numberPrefix: string })[];
}

export async function loadCompanies(sql: Sql): Promise<Companies> {
  const { head, described } = await loadDescribedCompanies(sql);
  const prices = await loadPriceList(sql);
  const named = prices.tariffIds
    .flatMap((id) => prices.versionsOf(id))
    .map(({ definition }) => ({ id: definition.company, name: definition.companyName }));
  const series = await loadSeries(sql, ['']);
  const taken = unique([
    ...described.flatMap(({ numberPrefix }) => numberPrefix ?? []),
    ...series.map(({ prefix }) => prefix),
  ]);
  const all = [...indexBy<Company, string>([...named, ...described], ({ id }) => id).values()].map((company) => {
    const inUse = series.find((own) => own.company === company.id)?.prefix;
    return Object.assign({}, company, {
      numberPrefix: inUse ?? company.numberPrefix ?? defaultPrefix(company.id, taken),
    });
  });
  return {
    head,
    described,
    all: all.sort((a, b) => (a.id < b.id ? -1 : 1)),
  };
}
