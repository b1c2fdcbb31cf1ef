import { Explain, Rebuild, Replay, Verify } from '#audit';
import { Decimal, groupBy, money, sum, unique } from '#basics';
import { DAY_MS } from '#calendar';
import { type Elnota, openStore, startElnota } from '#elnota';
import { Approve, type Document, ListDocuments, Settle } from '#invoicing';
import { rawSql } from '../support/raw-sql';
import { scratchPath } from '../support/scratch';
import { diceFrom } from './dice';
import { MODULES } from './machine';
import { clerk, Operator, refusalOf } from './operator';
import { LAST_MONTH } from './world';

/** `ELNOTA_SEEDS=17` runs one seed again, and `ELNOTA_SEEDS=1-500` many. */
const [first = 1, last = first] = (process.env.ELNOTA_SEEDS ?? '1-20').split('-').map(Number);
const SEEDS = Array.from({ length: last - first + 1 }, (_, index) => first + index);
const ACTS = 60;

const opened: Elnota[] = [];
afterEach(() => Promise.all(opened.splice(0).map((elnota) => elnota.close())));

async function newStore(clock: () => number) {
  const elnota = await startElnota(await openStore({ store: scratchPath('elnota.db'), clock }), MODULES);
  opened.push(elnota);
  return elnota;
}

const settle = ({ commands }: Elnota) => commands.execute(new Settle({ through: LAST_MONTH }, clerk));

async function billAll(elnota: Elnota) {
  // With a review limit, an invoice that is let through changes the history that the next is held against.
  for (let runs = 0, { held } = await settle(elnota); held.length > 0; { held } = await settle(elnota)) {
    expect(held.filter(({ reason }) => reason !== 'needs-approval')).toEqual([]);
    expect(++runs).toBeLessThan(6);
    const approvals = held.map(({ contract, period }) => ({ contract, period }));
    await elnota.commands.execute(new Approve(approvals, undefined, clerk));
  }
  const { items } = await elnota.queries.execute(new ListDocuments({ limit: 1000 }));
  return items;
}

/** What each customer owes for each line. Instalments rest on what was known at the time, so they count by the year. */
function owed(documents: readonly Document[]) {
  const amounts = documents.flatMap(({ customer, contract, period, selfBilled, lines, vat, company }) => {
    const whose = `${customer} ${contract}${selfBilled ? ' self-billed' : ''}`;
    const hasFixedInstalments = company === 'kraftringen' && period >= '2026';
    const keyOf = (code: string) => {
      const [, instalment] = /^(.*)-(preliminary|settlement)$/.exec(code) ?? [];
      return instalment && hasFixedInstalments ? `${whose} 2026 ${instalment}` : `${whose} ${period} ${code}`;
    };
    const all = [...lines, ...(hasFixedInstalments ? [] : [{ code: 'vat', amount: vat }])];
    return all.map(({ code, amount }) => ({ key: keyOf(code), amount }));
  });
  const totals = [...groupBy(amounts, ({ key }) => key)].map(([key, own]) => [
    key,
    money(sum(own.map((one) => one.amount))),
  ]);
  return Object.fromEntries(totals.filter(([, total]) => !new Decimal(total ?? 0).isZero()));
}

/** JSON is compared by what it says, since the order of its keys means nothing. */
function contentOf([column, value]: [string, unknown]) {
  if (Buffer.isBuffer(value)) return [column, value.toString('base64')];
  return [column, typeof value === 'string' && value.startsWith('{') ? JSON.parse(value) : value];
}

/** A mark is a place in the log, which depends on how that was cut into pages. */
function tablesOf({ store }: Elnota) {
  return store.read(async (sql) => {
    const tables: Record<string, unknown> = {};
    for (const { name, key } of store.readModels.tables) {
      const rows = await rawSql<Record<string, unknown>>(sql, `SELECT * FROM ${name} ORDER BY ${key.join(', ')}`);
      tables[name] = rows.map((row) => Object.entries({ ...row, mark: undefined }).map(contentOf));
    }
    return tables;
  });
}

const seen = { cuts: 0, races: 0, creditNotes: 0 };

test.each(SEEDS)('seed %i ends as a fresh store bills the final facts', async (seed) => {
  const dice = diceFrom(`simulation ${seed}`);
  let nowMs = Date.parse('2026-01-25T12:00Z');
  const clock = () => nowMs++;
  const elnota = await newStore(clock);
  const operator = new Operator(elnota, dice);
  for (let acts = 0; acts < ACTS; acts++, nowMs += DAY_MS) await operator.act();
  await operator.finish();
  const documents = await billAll(elnota);

  const fresh = await newStore(clock);
  for (const command of operator.finalFacts) await refusalOf(fresh.commands.execute(command));
  expect(owed(documents)).toEqual(owed(await billAll(fresh)));

  for (const [prefix, series] of groupBy(documents, ({ number }) => number.replace(/\d+$/, ''))) {
    expect(series.map(({ number }) => number)).toEqual(series.map((_, index) => `${prefix}${index + 1}`));
  }
  expect((await elnota.queries.execute(new Verify())).findings).toEqual([]);
  for (const customer of unique(documents.map((document) => document.customer))) {
    const replayed = await elnota.queries.execute(new Replay(customer));
    expect(replayed.documents).toEqual(documents.filter((document) => document.customer === customer));
    expect(replayed.agrees).toBe(true);
  }
  for (const { number, lines } of documents.filter(({ kind }) => kind === 'invoice').slice(-3)) {
    const explained = await elnota.queries.execute(new Explain(number));
    expect(explained.lines).toMatchObject(lines.map(({ code, amount }) => ({ code, amount })));
  }

  const incremental = await tablesOf(elnota);
  await elnota.commands.execute(new Rebuild(clerk));
  expect(await settle(elnota)).toMatchObject({ issued: 0, held: [] });
  expect(await tablesOf(elnota)).toEqual(incremental);

  seen.cuts += operator.machine.cuts;
  seen.races += operator.machine.races;
  seen.creditNotes += documents.filter(({ kind }) => kind === 'credit-note').length;
});

test('the runs met cuts, races and corrections', () => {
  if (process.env.ELNOTA_SEEDS) console.info(seen);
  for (const count of Object.values(seen)) expect(count).toBeGreaterThanOrEqual(SEEDS.length);
});
