import type { QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import { allPages } from '#basics/paging';
import { NotFound, quoted, Refusal } from '#basics/refusal';
import { id, parse } from '#basics/schema';
import type { Month } from '#calendar/normal-time';
import { month } from '#calendar/time-text';
import { ListCompanies } from '#settlement/list-companies';
import { ListDocuments } from '#settlement/list-documents';
import type { Company } from '#settlement/rules/company';
import type { Document } from '#settlement/rules/document';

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
  if (month === undefined) throw new Refusal('name a month: a period, or the month in which they were issued');
  const all = await queries.execute(new ListCompanies());
  const companies = all.filter((company) => company.id === (selection.company ?? company.id));
  if (companies.length > 0) return { selection, month, companies };
  throw new NotFound(`there is no company ${quoted(selection.company)}, only ${all.map((one) => one.id).join(', ')}`);
}

export function selectedPages(queries: QueryBus, selection: Selection): AsyncGenerator<Document[]> {
  return allPages((after) => queries.execute(new ListDocuments({ ...selection, after })));
}
