import { groupBy, unique } from '#basics';
import { type Day, firstDayOf } from '#calendar';
import { contractIdsOnTariff, contractsProjection, loadContracts } from '#contracts/projections';
import {
  type Batch,
  countRows,
  type Database,
  defineTable,
  lockReadModels,
  type Projection,
  prepared,
  put,
  type RowOf,
  type Sql,
  type Update,
} from '#event-store';
import { PointRegistered } from '#metering/rules';
import { CompanyDescribed, CustomerDescribed } from '#parties/rules';
import { determinantsProjection, repricedTariffs } from '#rating/projections';
import { loadPriceList } from '#tariffs/projections';
import { companyOf, EnergyTaxSet } from '#tariffs/rules';
import { ledgerProjection, STATES } from './ledger.projection';
import type { LedgerEvent } from '../rules/ledger/ledger-events';

/**
 * A mark says that a run must look at the contract's periods that close on or after `day`. `marked_at` is the log's
 * position when that was last said, by which a run can tell whether the contract has changed again under it.
 */
export type Due = Readonly<RowOf<typeof DUE>>;
export type DueCursor = Pick<Due, 'day' | 'contract'>;

const FROM_THE_START: Day = '';

export const DUE = defineTable({
  name: 'due',
  columns: { contract: 'text', company: 'text', day: 'text', marked_at: 'text' },
  key: ['contract'],
  indexes: [['company', 'day', 'contract']],
});

/** The next contracts that have something to look at by `lastDay`, after the one given. */
export function loadDue(sql: Sql, company: string, lastDay: Day, after: DueCursor, limit: number): Promise<Due[]> {
  return sql
    .from(DUE)
    .selectAll()
    .where('company', '=', company)
    .where((eb) => eb(eb.refTuple('day', 'contract'), '>', eb.tuple(after.day, after.contract)))
    .where('day', '<=', lastDay)
    .orderBy('company')
    .orderBy('day')
    .orderBy('contract')
    .limit(limit)
    .execute();
}

/** How many of the company's contracts have something to look at by `lastDay`. */
export function countDue(sql: Sql, company: string, lastDay: Day): Promise<number> {
  return countRows(sql.from(DUE).where('company', '=', company).where('day', '<=', lastDay));
}

/** Whether a run has yet to look at a period of the contract that closes by `lastDay`. */
export async function isDue(sql: Sql, contract: string, lastDay: Day): Promise<boolean> {
  return (await countRows(sql.from(DUE).where('contract', '=', contract).where('day', '<=', lastDay))) > 0;
}

/** The company's next contracts by id, with all of their periods to be looked at, whatever their marks say. */
export async function loadAllAsDue(sql: Sql, company: string, after: string, limit: number): Promise<Due[]> {
  const marks = await sql
    .from(DUE)
    .selectAll()
    .where('company', '=', company)
    .where('contract', '>', after)
    .orderBy('contract')
    .limit(limit)
    .execute();
  return marks.map((due) => ({ ...due, day: FROM_THE_START }));
}

/** One contract, with all of its periods to be looked at. */
export async function loadDueOf(sql: Sql, contract: string): Promise<Due[]> {
  const marks = await sql.from(DUE).selectAll().where('contract', '=', contract).execute();
  return marks.map((due) => ({ ...due, day: FROM_THE_START }));
}

/** Moves contracts on to the given days, except those that were marked again since they were read. */
export async function moveOn(db: Database, moved: readonly Due[]): Promise<void> {
  await db.write(
    async (sql) => {
      await lockReadModels(sql);
      await sql.insert(DUE, moved, (conflict) =>
        conflict
          .doUpdateSet((eb) => ({ day: eb.ref('excluded.day') }))
          .whereRef('due.marked_at', '=', 'excluded.marked_at'),
      );
    },
    { durable: false },
  );
}

/** Whether the event can change what a run would do. What a run itself writes cannot. */
const MAKES_DUE: Record<LedgerEvent['type'], boolean> = {
  DocumentIssued: false,
  InvoiceHeld: false,
  HoldLifted: false,
  InstalmentsFixed: false,
  LinesApproved: true,
  LineWaived: true,
  WaiverWithdrawn: true,
  ManualLineAdded: true,
  ManualLineRemoved: true,
  ContractHeld: true,
  ContractReleased: true,
};

/** The contracts whose readings or ledger have changed, by the first day that the change can reach. */
function touched(batch: Batch): Map<Day, { contract: string }[]> {
  const marks: { contract: string; day: Day }[] = [
    ...batch.resultOf(determinantsProjection).map(({ contract, month }) => ({ contract, day: firstDayOf(month) })),
    ...batch
      .resultOf(ledgerProjection)
      .filter(({ event }) => MAKES_DUE[event.type])
      .map(({ contract, period }) => ({ contract, day: period ? firstDayOf(period) : FROM_THE_START })),
  ];
  return groupBy(marks, ({ day }) => day);
}

/** Only a month's first delivery moves the day. Setting the position alone spares the others an update of the index. */
const markAgain = prepared((sql, contracts: readonly string[], day: Day, position: string) =>
  sql.update(DUE).set({ marked_at: position }).where('contract', 'in', contracts).where('day', '<=', day),
);

/** Marks the contracts that an event can reach, so that a run's work follows the change and not the store's size. */
export const dueProjection: Projection<void> = {
  tables: [DUE],
  async apply(batch) {
    const { sql, events, position } = batch;
    // The other contracts on the point are marked too, since feed-in is a penalty only without a production contract.
    const points = unique(batch.resultOf(contractsProjection).map(({ meteringPoint }) => meteringPoint));
    const amended = await loadContracts(sql, 'point', points);
    await put(
      sql,
      DUE,
      amended.map(({ id, tariff }) => ({
        contract: id,
        company: companyOf(tariff),
        day: FROM_THE_START,
        marked_at: position,
      })),
    );

    const markFrom = (day: Day): Update<typeof DUE> =>
      sql.update(DUE).set((eb) => ({
        marked_at: position,
        day: eb.case().when('day', '>', day).then(day).else(eb.ref('day')).end(),
      }));
    for (const [day, marks] of touched(batch)) {
      const contracts = unique(marks.map(({ contract }) => contract));
      const { numAffectedRows = 0n } = await markAgain(sql, contracts, day, position);
      if (numAffectedRows < contracts.length)
        await markFrom(day).where('contract', 'in', contracts).where('day', '>', day).execute();
    }
    for (const { tariff, from } of repricedTariffs(batch, await loadPriceList(sql))) {
      await markFrom(firstDayOf(from)).where('contract', 'in', contractIdsOnTariff(sql, tariff)).execute();
    }
    const [firstTaxed] = EnergyTaxSet.among(events)
      .map(({ data }) => data.rate.from)
      .sort();
    if (firstTaxed) await markFrom(firstDayOf(firstTaxed)).execute();

    const reheld = (reasons: readonly string[]): Update<typeof DUE> =>
      markFrom(FROM_THE_START).where(
        'contract',
        'in',
        sql.from(STATES).select('contract').where('hold', 'in', reasons),
      );
    // A party's new details change no amount, but they can lift a hold or change its reason.
    const isCompanyChanged = events.some((event) => CompanyDescribed.is(event));
    if (isCompanyChanged || events.some((event) => CustomerDescribed.is(event)))
      await reheld(['missing-details', 'calculation-failed']).execute();
    // A suspicion can end with a company's thresholds, with a point's capacity, or with the next month's registers.
    if (isCompanyChanged || events.some((event) => PointRegistered.is(event)))
      await reheld(['needs-approval']).execute();
    const involved = batch
      .resultOf(determinantsProjection)
      .flatMap(({ contract, isPlain }) => (isPlain ? [] : contract));
    if (involved.length > 0) await reheld(['needs-approval']).where('contract', 'in', involved).execute();
  },
};
