import { indexBy, present } from '#basics';
import type { Day, Month } from '#calendar';
import type { Contract } from '#contracts/rules';
import { defineTable, type RowOf, type Sql } from '#event-store';
import { liveAmong, liveStream } from '#metering/rules';
import { CalculationFailed } from '#tariffs/rules';
import type { ContractDeterminants } from '../rules/determinants/contract-determinants';

/** `highest_wh` and `has_registers` tell a run which months it must validate. */
export const DETERMINANTS = defineTable({
  name: 'determinants',
  columns: { id: 'text', highest_wh: 'integer', has_registers: 'integer', determinants: 'text' },
  key: ['id'],
});

/** A failure is stored in place of the determinants, so that one contract's tariff cannot stop the projection. */
export type Stored = ContractDeterminants | { readonly failure: string };

/** A row has the determinants of each of the month's stints, by the stint's first day. */
type ByStint = Readonly<Record<Day, Stored | undefined>>;

/** The month comes first, so that the rows being written lie together however many months are behind them. */
export function determinantsId(contract: string, month: Month): string {
  return `${month} ${contract}`;
}

export type DeterminantsRow = RowOf<typeof DETERMINANTS>;

/** Only a month whose last hour has a value has a row. */
export async function loadStoredDeterminants(sql: Sql, ids: readonly string[]): Promise<Map<string, DeterminantsRow>> {
  return indexBy(await sql.from(DETERMINANTS).selectAll().where('id', 'in', ids).execute(), ({ id }) => id);
}

/** The live streams that the row rests on. Looking for their names spares most rows a second parsing. */
export function liveStreamsOf({ determinants }: DeterminantsRow): string[] {
  return determinants.includes(liveStream(''))
    ? liveAmong(
        Object.values(JSON.parse(determinants) as ByStint).flatMap((one) =>
          one && 'references' in one ? one.references : [],
        ),
      )
    : [];
}

/** Throws for a month that could not be measured. */
export function determinantsInRow({ determinants }: DeterminantsRow, { from }: Contract): ContractDeterminants {
  const stored = present((JSON.parse(determinants) as ByStint)[from], `the stint from ${from}`);
  if ('failure' in stored) throw new CalculationFailed(stored.failure);
  return stored;
}
