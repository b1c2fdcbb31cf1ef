import type { Compilable, CompiledQuery, QueryResult } from 'kysely';
import type { Sql } from './database';

type Argument = string | number | readonly string[];

/** Stands for an argument while the query is compiled. A list is stood for by a list of one. */
class Placeholder {
  constructor(readonly index: number) {}
}

/**
 * A query that is built and compiled once, for those that run on every page of the log: building them each time makes
 * projecting 8 % slower. `build` gets placeholders, so it must pass each argument on to Kysely as it is.
 */
export function prepared<Arguments extends Argument[], Row>(
  build: (sql: Sql, ...given: Arguments) => Compilable<Row>,
): (sql: Sql, ...given: Arguments) => Promise<QueryResult<Row>> {
  const byDialect = new Map<object, CompiledQuery<Row>>();
  return (sql, ...given) => {
    let query = byDialect.get(sql.dialect);
    if (!query) {
      const placeholders = given.map((one, at) => (Array.isArray(one) ? [new Placeholder(at)] : new Placeholder(at)));
      query = build(sql, ...(placeholders as unknown as Arguments)).compile();
      byDialect.set(sql.dialect, query);
    }
    const parameters = query.parameters.map((parameter) => {
      const first: unknown = Array.isArray(parameter) ? parameter[0] : parameter;
      return first instanceof Placeholder ? given[first.index] : parameter;
    });
    return sql.executeQuery({ ...query, parameters });
  };
}
