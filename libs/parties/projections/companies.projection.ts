import { indexBy } from '#basics';
import {
  defineTable,
  emptyStream,
  type EventReference,
  lastEventOf,
  type Projection,
  put,
  type Sql,
} from '#event-store';
import { COMPANIES_STREAM, type Company, CompanyDescribed } from '../rules/company';

const COMPANIES = defineTable({
  name: 'companies',
  columns: { id: 'text', revision: 'integer', hash: 'text', details: 'text' },
  key: ['id'],
});

export interface DescribedCompanies {
  readonly head: EventReference;
  /** The grid companies whose details have been set. */
  readonly described: readonly Company[];
}

export async function loadDescribedCompanies(sql: Sql): Promise<DescribedCompanies> {
  const rows = await sql.from(COMPANIES).selectAll().orderBy('revision').execute();
  const { revision, hash } = rows.at(-1) ?? emptyStream(COMPANIES_STREAM);
  return {
    head: { stream: COMPANIES_STREAM, revision, hash },
    described: rows.map(({ details }) => JSON.parse(details) as Company),
  };
}

export const companiesProjection: Projection<void> = {
  name: 'companies',
  tables: [COMPANIES],
  witnesses: [lastEventOf(COMPANIES_STREAM, COMPANIES)],
  takes: (event) => CompanyDescribed.is(event),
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
