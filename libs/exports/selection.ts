import type { QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import { allPages, id, NotFound, parse, quoted, ValidationError } from '#basics';
import { type Month, month } from '#calendar';
import { type Document, ListCompanies, ListDocuments } from '#invoicing';
import type { Company } from '#parties';

/** Which documents: those of a period, those issued in a month, or those that are both. */
export interface Selection {
  readonly company?: string;
  readonly period?: Month;
  readonly issued?: Month;
}

export const selectionSchema = z.object({ company: id.optional(), period: month.optional(), issued: month.optional() });

export interface Selected {
  readonly selection: Selection;
  /** The period, if there is one. */
  readonly month: Month;
  /** The one that was named, or all. */
  readonly companies: readonly Company[];
}

export async function select(queries: QueryBus, request: Selection): Promise<Selected> {
  const selection = parse(selectionSchema, request);
  const month = selection.period ?? selection.issued;
  if (month === undefined)
    throw new ValidationError('TODO', 'name a month: a period, or the month in which they were issued');
  const all = await queries.execute(new ListCompanies());
  const companies = all.filter((company) => company.id === (selection.company ?? company.id));
  if (companies.length > 0) return { selection, month, companies };
  throw new NotFound(`there is no company ${quoted(selection.company)}, only ${all.map((one) => one.id).join(', ')}`);
}

export function selectedPages(queries: QueryBus, selection: Selection): AsyncGenerator<Document[]> {
  return allPages((after) => queries.execute(new ListDocuments({ ...selection, after })));
}
