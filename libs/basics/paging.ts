import { z } from 'zod';

export const MAX_PAGE = 1000;

export interface PageRequest {
  /** The `next` of the page before. */
  readonly after?: string;
  readonly limit?: number;
}

export interface Paged<T> {
  readonly items: T[];
  /** Null on the last page. */
  readonly next: string | null;
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next: z.string().nullable().describe('Null on the last page.') });
}

/** Makes a page from up to `limit + 1` items. The extra item only shows that there is another page. */
export function paged<T>(found: readonly T[], limit: number, cursorOf: (item: T) => string): Paged<T> {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { items: found.slice(0, limit), next: last === undefined ? null : cursorOf(last) };
}

export async function* allPages<T>(fetch: (after: string | undefined) => Promise<Paged<T>>): AsyncGenerator<T[]> {
  let after: string | undefined;
  do {
    const { items, next } = await fetch(after);
    yield items;
    after = next ?? undefined;
  } while (after !== undefined);
}
