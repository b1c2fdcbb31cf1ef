import type { QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import { allPages, id, NotFound, parse, quoted, ValidationError } from '#basics';
import { type Month, month } from '#calendar';
import { type Document, ListCompanies, ListDocuments } from '#invoicing';
import type { Company } from '#parties';

/** Selects the documents of a period, those issued in a month, or those that are both. */
export const selectionSchema = z.object({ company: id.optional(), period: month.optional(), issued: month.optional() });

export type Selection = z.infer<typeof selectionSchema>;

interface Selected {
  readonly selection: Selection;
  /** The period if one is given, and otherwise the month of issue. */
  readonly month: Month;
  /** The one that was named, or all. */
  readonly companies: readonly Company[];
}

export async function select(queries: QueryBus, request: Selection): Promise<Selected> {
  const selection = parse(selectionSchema, request);
  const month = selection.period ?? selection.issued;
  if (month === undefined)
    throw new ValidationError('missing', 'name a month: a period, or the month in which they were issued', ['period']);
  const all = await queries.execute(new ListCompanies());
  const companies = all.filter((company) => company.id === (selection.company ?? company.id));
  if (companies.length > 0) return { selection, month, companies };
  const known = all.map((company) => company.id).join(', ');
  throw new NotFound(`there is no company ${quoted(selection.company)}, only ${known}`, ['company']);
}

export async function* selectedPages(queries: QueryBus, ...selections: Selection[]): AsyncGenerator<Document[]> {
  for (const selection of selections)
    yield* allPages((after) => queries.execute(new ListDocuments({ ...selection, after })));
}
