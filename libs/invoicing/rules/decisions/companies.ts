/** Decisions on the grid companies' details. They are made here because the ledgers' series constrain them. */
import { type Entry, fieldProblem, indexBy, NotFound, type Problem, quoted, ValidationError } from '#basics';
import { type Company, type CompanyInput, updated } from '#parties/rules';
import type { Series } from '../ledger/numbers';

export interface CompaniesState {
  /** The companies whose details have been set. */
  readonly described: readonly Company[];
  /** The companies that the tariffs name. */
  readonly withTariffs: readonly Pick<Company, 'id' | 'name'>[];
  /** The own series of each company that has issued a document. */
  readonly series: readonly Series[];
}

export interface CompanyEvent {
  readonly type: 'CompanyDescribed';
  readonly data: Company;
}

export type NumberedCompany = Company & { readonly numberPrefix: string };

/** Every company that has a tariff or details, by id, with the prefix that its numbers have or will have. */
export function allCompanies({ described, withTariffs, series }: CompaniesState): NumberedCompany[] {
  const taken = [...described.map(({ numberPrefix }) => numberPrefix), ...series.map(({ prefix }) => prefix)];
  const unlessTaken = (prefix: string): string => (taken.includes(prefix) ? unlessTaken(`${prefix}N-`) : prefix);
  return [...indexBy<Company, string>([...withTariffs, ...described], ({ id }) => id).values()]
    .map((company) => {
      const inUse = series.find((own) => own.company === company.id)?.prefix;
      return { ...company, numberPrefix: inUse ?? company.numberPrefix ?? unlessTaken(`${company.id.toUpperCase()}-`) };
    })
    .sort((a, b) => (a.id < b.id ? -1 : 1));
}

export function decideCompanyImport(
  entries: readonly (Entry & { readonly value: CompanyInput })[],
  { described, series }: CompaniesState,
): CompanyEvent[] {
  const before = indexBy(described, ({ id }) => id);
  const given = entries.map((entry) => ({ ...entry, company: updated(before.get(entry.value.id), entry.value) }));
  const claims = [
    ...series.map(({ company, prefix }) => ({ id: company, numberPrefix: prefix })),
    ...indexBy([...described, ...given.map(({ company }) => company)], ({ id }) => id).values(),
  ];
  return given.flatMap(({ place, path, company }, index) => {
    const refusal = (code: Problem['code'], field: keyof Company, cause: string): ValidationError =>
      new ValidationError([fieldProblem(code, [field], cause)]).at(place, path);
    const { id, numberPrefix } = company;
    const first = given.slice(0, index).find(({ value }) => value.id === id);
    if (first) throw refusal('duplicate', 'id', `${id} is given twice, first in ${first.place}`);
    if (numberPrefix) {
      const inUse = series.find((own) => own.company === id)?.prefix;
      if (inUse && inUse !== numberPrefix)
        throw refusal(
          'not-allowed',
          'numberPrefix',
          `${id} has issued documents as ${inUse}, and its series must go on`,
        );
      const rival = claims.find(
        (other) => other.id !== id && other.numberPrefix?.toUpperCase() === numberPrefix.toUpperCase(),
      );
      if (rival) throw refusal('already-exists', 'numberPrefix', `${numberPrefix} belongs to ${rival.id}`);
    }
    return JSON.stringify(company) === JSON.stringify(before.get(id))
      ? []
      : { type: 'CompanyDescribed', data: company };
  });
}

export function decideReviewLimit(
  limit: Pick<CompanyInput, 'id' | 'reviewLimitPercent' | 'reviewLimitReason'>,
  state: CompaniesState,
): [CompanyEvent] {
  const name = allCompanies(state).find(({ id }) => id === limit.id)?.name;
  if (name === undefined) throw new NotFound(`there is no grid company ${quoted(limit.id)}`, ['company']);
  const before = state.described.find(({ id }) => id === limit.id);
  return [{ type: 'CompanyDescribed', data: updated<CompanyInput>(before, { ...limit, name }) }];
}
