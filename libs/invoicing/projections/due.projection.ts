import { groupBy, unique } from '#basics';
import { type Day, firstDayOf } from '#calendar';
import { contractIdsOn, loadContracts } from '#contracts/projections';
import { ContractRegistered } from '#contracts/rules';
import {
  type Batch,
  countRows,
  defineTable,
  EventType,
  prepared,
  type Projection,
  put,
  type RowOf,
  shardOf,
  type Sql,
  Store,
  type Turn,
  type Update,
} from '#event-store';
import { monthsTouchedBy, type PointMonth } from '#metering/projections';
import { PointRegistered } from '#metering/rules';
import { CompanyDescribed, CustomerDescribed } from '#parties/rules';
import { determinantsProjection, repricedTariffs } from '#rating/projections';
import { loadPriceList } from '#tariffs/projections';
import { BaseAmountSet, companyOf, EnergyTaxSet } from '#tariffs/rules';
import { isLedgerStream, type LedgerEvent } from '../rules/ledger/ledger-events';
import { entryOf, type LedgerEntry } from './ledger-entries';
import { ledgerProjection, STATES } from './ledger.projection';

/**
 * A mark says that a run must look at the contract's periods that close on or after `day`. `marked_at` is the log's
 * position when that was last said, by which a run can tell whether the contract has changed again under it.
 */
export type Due = Readonly<RowOf<typeof DUE>>;
export type DueCursor = Pick<Due, 'day' | 'contract'>;

export const FROM_THE_START: Day = '';

export const DUE = defineTable({
  name: 'due',
  columns: {
    contract: 'text',
    company: 'text',
    point: 'text',
    shard: 'integer',
    day: 'text',
    marked_at: 'text',
  },
  key: ['contract'],
  indexes: [['company', 'day', 'contract'], ['point']],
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
export function moveOn({ readModels }: Store, moved: readonly Due[]): Promise<void> {
  return readModels.amend(dueProjection, (sql) =>
    sql.insert(DUE, moved, (conflict, stored) =>
      conflict
        .doUpdateSet((eb) => ({ day: eb.ref('excluded.day') }))
        .where((eb) => eb(stored('marked_at'), '=', eb.ref('excluded.marked_at'))),
    ),
  );
}

/** Whether the event can change what a run would do. What only a run writes cannot. */
const MAKES_DUE: Record<LedgerEvent['type'], boolean> = {
  DocumentIssued: false,
  InvoiceHeld: false,
  HoldLifted: false,
  InstalmentsFixed: false,
  InvoiceStands: false,
  StandEnded: false,
  StatementIssued: false,
  AnnualCostFixed: false,
  CompensationAwarded: true,
  CompensationWithdrawn: true,
  StandWithdrawn: true,
  LinesApproved: true,
  ApprovalWithdrawn: true,
  LineWaived: true,
  WaiverWithdrawn: true,
  ManualLineAdded: true,
  ManualLineRemoved: true,
  ContractHeld: true,
  ContractReleased: true,
};

const CONTRACTS_PER_TURN = 5000;

/** The contracts after the one given are to be marked from a day on: those of a tariff, or else all. */
interface Marking {
  readonly tariff?: string;
  readonly day: Day;
  readonly after: string;
}

function markFrom({ sql, shards, position }: Turn, day: Day): Update<typeof DUE> {
  return sql
    .update(DUE)
    .set((eb) => ({ marked_at: position, day: eb.case().when('day', '>', day).then(day).else(eb.ref('day')).end() }))
    .where('shard', 'in', shards);
}

const markPoints = prepared((sql, points: readonly string[], position: string) =>
  sql.update(DUE).set({ marked_at: position }).where('point', 'in', points).returning('day'),
);

/** Only a month's first delivery moves the day. Setting the position alone spares the others an update of the index. */
async function markMetered(batch: Batch, months: readonly PointMonth[]): Promise<void> {
  for (const [month, own] of groupBy(months, (one) => one.month)) {
    const [points, day] = [own.map(({ point }) => point), firstDayOf(month)];
    if ((await markPoints(batch.sql, points, batch.position)).rows.some((row) => row.day > day))
      await markFrom(batch, day).where('point', 'in', points).where('day', '>', day).execute();
  }
}

/** The other contracts on the point are marked too, since feed-in is a penalty only without a production contract. */
async function markAmended({ sql, events, position, owns }: Batch): Promise<void> {
  const points = unique(ContractRegistered.among(events).map(({ data }) => data.meteringPoint)).filter(owns);
  const rows = (await loadContracts(sql, 'point', points)).map(({ id: contract, tariff, meteringPoint }) => {
    const [company, shard] = [companyOf(tariff), shardOf(meteringPoint)];
    return { contract, company, point: meteringPoint, shard, day: FROM_THE_START, marked_at: position };
  });
  await put(sql, DUE, rows);
}

async function markDecided(batch: Batch): Promise<void> {
  const decided = batch.events.filter(
    ({ stream, type }) => isLedgerStream(stream) && MAKES_DUE[type as LedgerEvent['type']],
  );
  const periodOf = ({ event: { data }, period }: LedgerEntry): string => ('billedIn' in data ? data.billedIn : period);
  for (const [period, entries] of groupBy(decided.map(entryOf), periodOf)) {
    const contracts = entries.map(({ contract }) => contract);
    await markFrom(batch, period ? firstDayOf(period) : FROM_THE_START)
      .where('contract', 'in', contracts)
      .execute();
  }
}

const selectWaiting = prepared((sql) =>
  sql.from(STATES).select('contract').where('hold', '=', 'needs-approval').limit(1),
);

/** Marks the held contracts whose reason may have ended. `points` are those that have had readings. */
async function markHeld(batch: Batch, points: readonly string[]): Promise<void> {
  const has = (type: Pick<EventType<unknown>, 'is'>): boolean => batch.events.some((event) => type.is(event));
  const heldFor = (...reasons: string[]): Update<typeof DUE> => {
    const held = batch.sql.from(STATES).select('contract').where('hold', 'in', reasons);
    return markFrom(batch, FROM_THE_START).where('contract', 'in', held);
  };
  // A party's new details change no amount, but they can lift a hold or change its reason.
  if (has(CompanyDescribed) || has(CustomerDescribed)) await heldFor('missing-details', 'calculation-failed').execute();
  // A suspicion can end with a company's thresholds, with a point's capacity, or with the next month's registers.
  if (has(CompanyDescribed) || has(PointRegistered)) await heldFor('needs-approval').execute();
  if (points.length > 0 && (await selectWaiting(batch.sql)).rows.length > 0)
    await heldFor('needs-approval').where('point', 'in', points).execute();
}

/**
 * Marks the contracts that an event can reach, so that a run's work follows the change and not the store's size. Runs move
 * the marks on, so the table is also settlement's progress, and a rebuild keeps it.
 */
export const dueProjection: Projection<void, Marking> = {
  name: 'due',
  tables: [DUE],
  builtOn: [determinantsProjection, ledgerProjection],
  isSharded: true,
  isKept: true,
  async apply(batch) {
    const { sql, events, later } = batch;
    await markAmended(batch);
    const metered = await monthsTouchedBy(batch);
    await markMetered(batch, metered);
    await markDecided(batch);
    await markHeld(
      batch,
      metered.map(({ point }) => point),
    );
    for (const { tariff, from } of repricedTariffs(events, await loadPriceList(sql)))
      later({ tariff, day: firstDayOf(from), after: '' });
    const [firstByLaw] = [
      ...EnergyTaxSet.among(events).map(({ data }) => data.rate.from),
      ...BaseAmountSet.among(events).map(({ data }) => `${data.year}-01`),
    ].sort();
    if (firstByLaw) later({ day: firstDayOf(firstByLaw), after: '' });
  },
  async resume(turn, chore) {
    const { tariff, day, after } = chore;
    const ids = await contractIdsOn(turn.sql, tariff, after, CONTRACTS_PER_TURN);
    await markFrom(turn, day).where('contract', 'in', ids).execute();
    const last = ids[CONTRACTS_PER_TURN - 1];
    if (last !== undefined) turn.later({ ...chore, after: last });
  },
};
