/** Patterns for `ilike` in which every character of a user's text stands for itself. */
import { type Expression, sql } from 'kysely';

function pattern(before: string, text: string): Expression<string> {
  return sql`${`${before}${text.replace(/[!%_]/g, '!$&')}%`} escape '!'`;
}

export function startingWith(text: string): Expression<string> {
  return pattern('', text);
}

export function containing(text: string): Expression<string> {
  return pattern('%', text);
}
