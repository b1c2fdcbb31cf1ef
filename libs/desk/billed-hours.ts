import type { Month } from '#calendar';
import type { Contract } from '#contracts';
import { type EventLog, readEvents, type Sql } from '#event-store';
import { DocumentIssued, ledgerStream, loadStates } from '#invoicing';
import type { Channel } from '#metering';
import { SIDES } from '#rating';
import { companyOf } from '#tariffs';

/** An hour that decided a line of an invoice that stands. */
export interface BilledHour {
  readonly at: string;
  readonly channel: Channel;
  /** As it was billed, which a later reading may have changed. */
  readonly power: string;
  readonly document: string;
  readonly code: string;
  readonly description: string;
  /** Of the whole line. */
  readonly amount: string;
}

/** Of the periods from `first` through `last`. */
export async function billedHours(
  { sql, log }: { readonly sql: Sql; readonly log: EventLog },
  contracts: readonly Contract[],
  first: Month,
  last: Month,
): Promise<BilledHour[]> {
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
