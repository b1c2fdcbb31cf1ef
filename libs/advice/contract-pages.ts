import { contractsOnTariff } from '#contracts/contracts.projection';
import type { RegisteredContract } from '#contracts/rules/contract';
import type { Sql } from '#event-store/sql/database';

/** A page's year of hours takes some 10 MB for each channel. */
const PAGE = 200;

/** All the contracts on these tariffs, a page of one tariff at a time. */
export async function* contractPages(sql: Sql, tariffs: readonly string[]): AsyncGenerator<RegisteredContract[]> {
  for (const tariff of tariffs) {
    let page = await contractsOnTariff(sql, tariff, '', PAGE);
    for (; page.length > 0; page = await contractsOnTariff(sql, tariff, page.at(-1)?.id ?? '', PAGE)) yield page;
  }
}
