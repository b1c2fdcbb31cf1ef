import { groupBy, unique } from '#basics/collections';
import { type Day, firstDayOf } from '#calendar/normal-time';
import { contractsProjection, loadContracts } from '#contracts/contracts.projection';
import { CustomerDescribed } from '#contracts/rules/events';
import type { Position } from '#event-store/event-log';
import type { Batch, Projection } from '#event-store/projection';
import { type Database, type Parameter, put, type Sql, type Table } from '#event-store/sql/database';
import { loadPriceList } from '#tariffs/prices.projection';
import { EnergyTaxSet } from '#tariffs/rules/events';
import { companyOf } from '#tariffs/rules/language';
import { figuresProjection, repricedTariffs } from './figures.projection';
import { ledgerProjection } from './ledger.projection';
import { CompanyDescribed } from './rules/company';
import { DocumentIssued, HoldLifted, InstalmentsFixed, InvoiceHeld } from './rules/ledger-events';

/** A contract's periods that close on or after `day` need a look. `mark` is where in the log that was last said. */
export interface Due {
  readonly contract: string;
  readonly company: string;
  readonly day: Day;
  readonly mark: Position;
}

export const FROM_THE_START: Day = '';

const DUE: Table<Due> = {
  name: 'due',
  columns: { contract: 'text', company: 'text', day: 'text', mark: 'text' },
  key: ['contract'],
  indexes: [['company', 'day', 'contract']],
};

/** The next contracts that have something to look at by `lastDay`, after the one given. */
export function loadDue(
  sql: Sql,
  company: string,
  lastDay: Day,
  after: Pick<Due, 'day' | 'contract'>,
  limit: number,
): Promise<Due[]> {
  const query =
    'SELECT * FROM due WHERE company = ? AND (day, contract) > (?, ?) AND day <= ? ORDER BY company, day, contract LIMIT ?';
  return sql.all(query, company, after.day, after.contract, lastDay, limit);
}

/** The company's next contracts by id, with all of their periods to be looked at, whatever their marks say. */
export async function loadAllAsDue(sql: Sql, company: string, after: string, limit: number): Promise<Due[]> {
  const query = 'SELECT * FROM due WHERE company = ? AND contract > ? ORDER BY contract LIMIT ?';
  const marks = await sql.all<Due>(query, company, after, limit);
  return marks.map((due) => ({ ...due, day: FROM_THE_START }));
}

/** One contract, with all of its periods to be looked at. */
export async function loadDueOf(sql: Sql, contract: string): Promise<Due[]> {
  const marks = await sql.all<Due>('SELECT * FROM due WHERE contract = ?', contract);
  return marks.map((due) => ({ ...due, day: FROM_THE_START }));
}

/** Moves contracts on to the given days, except those that were marked again since they were read. */
export async function moveOn(db: Database, moved: readonly Due[]): Promise<void> {
  await db.write(
    async (sql) => {
      // The checkpoint's lock is taken first, as the projector does, so that the two cannot deadlock.
      await sql.run('UPDATE checkpoint SET id = id');
      await sql.insert(DUE, moved, 'DO UPDATE SET day = excluded.day WHERE due.mark = excluded.mark');
    },
    { durable: false },
  );
}

/** What settlement itself writes calls for no new look. */
const OUTCOMES = [DocumentIssued, InvoiceHeld, HoldLifted, InstalmentsFixed];

/** The contracts whose readings or ledger have changed, by the first day that the change can reach. */
function touched(batch: Batch): Map<Day, { contract: string }[]> {
  const marks: { contract: string; day: Day }[] = [
    ...batch.resultOf(figuresProjection).map(({ contract, month }) => ({ contract, day: firstDayOf(month) })),
    ...batch
      .resultOf(ledgerProjection)
      .filter(({ event }) => !OUTCOMES.some((type) => type.is(event)))
      .map(({ contract, period }) => ({ contract, day: period ? firstDayOf(period) : FROM_THE_START })),
  ];
  return groupBy(marks, ({ day }) => day);
}

/** Marks the contracts that an event can reach, so that a run's work follows the change and not the store's size. */
export const dueProjection: Projection<void> = {
  tables: [DUE],
  async apply(batch) {
    const { sql, events, position: mark } = batch;
    // A contract bears on the others on its point: feed-in is a penalty only without a production contract.
    const points = unique(batch.resultOf(contractsProjection).map(({ meteringPoint }) => meteringPoint));
    const amended = await loadContracts(sql, 'point', points);
    await put(
      sql,
      DUE,
      amended.map(({ id, tariff }) => ({ contract: id, company: companyOf(tariff), day: FROM_THE_START, mark })),
    );

    const markWhere = (condition: string, day: Day, ...parameters: Parameter[]): Promise<number> =>
      sql.run(
        `UPDATE due SET mark = ?, day = CASE WHEN day > ? THEN ? ELSE day END WHERE ${condition}`,
        mark,
        day,
        day,
        ...parameters,
      );
    for (const [day, marks] of touched(batch)) {
      const contracts = unique(marks.map(({ contract }) => contract));
      // All but a month's first delivery leave the day, and with it the index, as it was.
      const left = await sql.run('UPDATE due SET mark = ? WHERE contract = ANY(?) AND day <= ?', mark, contracts, day);
      if (left < contracts.length) await markWhere('contract = ANY(?) AND day > ?', day, contracts, day);
    }
    for (const { tariff, from } of repricedTariffs(batch, await loadPriceList(sql))) {
      await markWhere('contract IN (SELECT id FROM contracts WHERE tariff = ?)', firstDayOf(from), tariff);
    }
    const [firstTaxed] = EnergyTaxSet.among(events)
      .map(({ data }) => data.rate.from)
      .sort();
    if (firstTaxed) await markWhere('TRUE', firstDayOf(firstTaxed));

    // New details change no amount, but can lift a hold.
    const heldFor = 'contract IN (SELECT contract FROM ledger_states WHERE hold = ANY(?))';
    if (events.some((event) => CompanyDescribed.is(event)))
      await markWhere(heldFor, FROM_THE_START, ['missing-details', 'needs-approval']);
    else if (events.some((event) => CustomerDescribed.is(event)))
      await markWhere(heldFor, FROM_THE_START, ['missing-details']);
  },
};
