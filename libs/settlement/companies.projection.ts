import { indexBy, unique } from '#basics/collections';
import type { Projection } from '#event-store/projection';
import { emptyStream, type Pin } from '#event-store/rules/event';
import { put, type Sql } from '#event-store/sql/database';
import { defineTable } from '#event-store/sql/table';
import { lastEventOf } from '#event-store/witnesses';
import { loadPriceList } from '#tariffs/prices.projection';
import { loadSeries } from './ledger.projection';
import { COMPANIES_STREAM, type Company, CompanyDescribed } from './rules/company';
import { defaultPrefix } from './rules/numbers';

const COMPANIES = defineTable({
  name: 'companies',
  columns: { id: 'text', revision: 'integer', hash: 'text', details: 'text' },
  key: ['id'],
});

export interface Companies {
  readonly head: Pin;
  /** Those whose details have been set. */
  readonly described: readonly Company[];
  /** Those too that are known only from a tariff, by id, each with the prefix that its numbers have or will have. */
  readonly all: readonly (Company & { readonly numberPrefix: string })[];
}

export async function loadCompanies(sql: Sql): Promise<Companies> {
  const rows = await sql.from(COMPANIES).selectAll().orderBy('revision').execute();
  const described = rows.map(({ details }) => JSON.parse(details) as Company);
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
  const { revision, hash } = rows.at(-1) ?? emptyStream(COMPANIES_STREAM);
  return {
    head: { stream: COMPANIES_STREAM, revision, hash },
    described,
    all: all.sort((a, b) => (a.id < b.id ? -1 : 1)),
  };
}

export const companiesProjection: Projection<void> = {
  tables: [COMPANIES],
  witnesses: [lastEventOf(COMPANIES_STREAM, COMPANIES)],
  async apply({ events, sql }) {
    const latest = [...indexBy(CompanyDescribed.among(events), ({ data }) => data.id).values()];
    await put(
      sql,
      COMPANIES,
      latest.map(({ event: { revision, hash }, data }) => ({
        id: data.id,
        revision,
        hash,
        details: JSON.stringify(data),
      })),
    );
  },
};
