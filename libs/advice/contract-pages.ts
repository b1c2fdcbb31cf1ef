import { contractsOnTariff, type RegisteredContract } from '#contracts';
import type { Sql } from '#event-store';

/** A page's year of hours takes some 10 MB for each channel. */
const PAGE = 200;

/** All the contracts on these tariffs, a page of one tariff at a time. */
export async function* contractPages(sql: Sql, tariffs: readonly string[]): AsyncGenerator<RegisteredContract[]> {
  for (const tariff of tariffs) {
    let page = await contractsOnTariff(sql, tariff, '', PAGE);
    for (; page.length > 0; page = await contractsOnTariff(sql, tariff, page.at(-1)?.id ?? '', PAGE)) yield page;
  }
}
