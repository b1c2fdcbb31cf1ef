import { z } from 'zod';
import type { Month } from '#calendar';
import type { Contract } from '#contracts';
import { type EventLog, readEvents, type Sql } from '#event-store';
import { DocumentIssued, ledgerStream, loadStates } from '#invoicing';
import { CHANNELS } from '#metering';
import { SIDES } from '#rating';
import { companyOf } from '#tariffs';

export const billedHourSchema = z.object({
  at: z.string(),
  channel: z.enum(CHANNELS),
  power: z.string().describe('As it was billed, which a later reading may have changed.'),
  document: z.string(),
  code: z.string(),
  description: z.string(),
  amount: z.string().describe('Of the whole line.'),
});

/** The hours that decided a line of a standing invoice, for the periods from `first` through `last`. */
export async function billedHours(
  sql: Sql,
  log: EventLog,
  contracts: readonly Contract[],
  first: Month,
  last: Month,
): Promise<z.infer<typeof billedHourSchema>[]> {
  const ids = contracts.map(({ id }) => id);
  const statesOf = await loadStates(sql, ids, first);
  const places = contracts.flatMap(({ id, tariff }) =>
    [...statesOf(id).periods]
      .filter(([period]) => period <= last)
      .flatMap(([, { standing }]) => SIDES.flatMap((side) => standing[side] ?? []))
      .map(({ revision }) => ({ stream: ledgerStream(companyOf(tariff)), revision })),
  );
  return DocumentIssued.among(await readEvents(log, places))
    .flatMap(({ data: { number, lines } }) =>
      lines.flatMap(({ hours = [], code, description, amount }) =>
        hours.map((hour) => ({ ...hour, document: number, code, description, amount })),
      ),
    )
    .sort((a, b) => a.at.localeCompare(b.at));
}
