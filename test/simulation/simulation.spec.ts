import { Explain, Rebuild, Replay, Verify } from '#audit';
import { groupBy, unique } from '#basics';
import { DAY_MS } from '#calendar';
import { type Elnota, openStore, startElnota } from '#elnota';
import { ExportBooks, ShowReport } from '#exports';
import {
  Approve,
  type Document,
  ListDocuments,
  ListHolds,
  ListStatements,
  owedBy,
  Settle,
  ShowContract,
} from '#invoicing';
import { readModelRows } from '../support/raw-sql';
import { scratchPath } from '../support/scratch';
import { diceFrom } from './dice';
import { MODULES } from './machine';
import type { Amount, Model } from './model/model';
import { Decimal } from './model/price-sheets';
import { clerk, Operator } from './operator';
import { LAST_MONTH } from './world';

/** `ELNOTA_SEEDS=17` runs one seed again, and `ELNOTA_SEEDS=1-500` many. */
const [first = 1, last = first] = (process.env.ELNOTA_SEEDS ?? '1-10').split('-').map(Number);
const SEEDS = Array.from({ length: last - first + 1 }, (_, index) => first + index);
const ACTS = 60;

const seen = {
  cuts: 0,
  races: 0,
  creditNotes: 0,
  statements: 0,
  holds: 0,
  stands: 0,
  compensations: 0,
  tariffChanges: 0,
};

let elnota: Elnota | undefined;
afterEach(async () => {
  await elnota?.close();
  elnota = undefined;
});

const settle = ({ commands }: Elnota) => commands.execute(new Settle({ through: LAST_MONTH }, clerk));

/** Settles and approves until nothing waits for approval. */
async function billAll(elnota: Elnota) {
  // With a review limit, an invoice that is let through changes the history that the next is held against.
  for (let runs = 1; ; runs++) {
    const waiting = [...(await settle(elnota)).held].filter(({ reason }) => reason === 'needs-approval');
    if (waiting.length === 0) break;
    expect(runs).toBeLessThan(6);
    const approvals = waiting.map(({ contract, period }) => ({ contract, period }));
    await elnota.commands.execute(new Approve(approvals, undefined, clerk));
  }
  const { items } = await elnota.queries.execute(new ListDocuments({ limit: 1000 }));
  return items;
}

/**
 * Kraftringen's instalments go by the hours that were known when some run, amid cuts and races, issued the year's first
 * invoice. The model cannot know which those were, so it is told the power on January's invoice. The settlement takes
 * that power out again, so the year's sum does not depend on it.
 */
function tellFixedPowers(model: Model, documents: readonly Document[]) {
  for (const { kind, period, contract, lines } of documents) {
    if (kind !== 'invoice' || period !== '2026-01') continue;
    for (const [name, code] of Object.entries({ lastY: 'subscription-preliminary', lastM: 'power-preliminary' })) {
      const kw = lines.find((line) => line.code === code)?.quantity ?? 0;
      model.fixedWatts.set(`${contract} ${name}`, new Decimal(kw).times(1000).toNumber());
    }
  }
}

/** What each customer owes for each line, with credit notes netted against invoices. */
function netOf(amounts: readonly Amount[]) {
  const keyOf = ({ contract, period, customer, selfBilled, month, code }: Amount) =>
    [contract, period, customer, selfBilled && 'self-billed', code, month].filter(Boolean).join(' ');
  const sums = [...groupBy(amounts, keyOf)].map(([key, own]) => {
    return [key, Decimal.sum(...own.map(({ amount }) => amount)).toFixed(2)];
  });
  return Object.fromEntries(sums.filter(([, amount]) => amount !== '0.00'));
}

/** Tells the model where each compensation is paid, and gives the periods whose correction has been left unissued. */
async function readLedger({ queries }: Elnota, model: Model) {
  const stands: { contract: string; period: string; difference: string }[] = [];
  model.compensatedIn.clear();
  for (const { id: contract } of [...model.contracts.values()].flat()) {
    const { compensations, periods } = await queries.execute(new ShowContract(contract));
    expect(compensations.length).toBeLessThan(2);
    for (const { period } of compensations) model.compensatedIn.set(contract, period);
    for (const { period, stand } of periods) if (stand) stands.push({ contract, period, difference: stand.difference });
  }
  return stands;
}

const sumOf = (amounts: readonly (Decimal | string)[]) => Decimal.sum(0, ...amounts).toFixed(2);

/** Every document that is paid by statement is on one, and the report and the books add up to the documents. */
async function expectPaperwork(elnota: Elnota, documents: readonly Document[], model: Model) {
  const { queries } = elnota;
  const { items: statements } = await queries.execute(new ListStatements());
  const collective = documents.filter(({ customer }) => customer !== 'K1');
  expect(statements.flatMap((one) => one.documents).sort()).toEqual(collective.map(({ number }) => number).sort());
  for (const { documents: numbers, total } of statements)
    expect(total).toBe(sumOf(documents.filter(({ number }) => numbers.includes(number)).map(owedBy)));

  const reports = [];
  for (const year of [2025, 2026]) reports.push(...(await queries.execute(new ShowReport({ year }))));
  const invoiced = sumOf(documents.flatMap(({ selfBilled, total }) => (selfBilled ? [] : total)));
  expect(sumOf(reports.map(({ sales }) => sales.total))).toBe(invoiced);
  const stands = await readLedger(elnota, model);
  expect(sumOf(reports.map((report) => report.stands.difference))).toBe(sumOf(stands.map((one) => one.difference)));
  const receivables: string[] = [];
  for (const [company, period] of unique(documents.map((one) => `${one.company} ${one.period}`)).map((key) =>
    key.split(' '),
  )) {
    const { accounts } = await queries.execute(new ExportBooks({ company: company!, period }));
    receivables.push(...accounts.flatMap(({ account, amount }) => (account === '1510' ? amount : [])));
  }
  expect(sumOf(receivables)).toBe(invoiced);
  seen.statements += statements.length;
  seen.stands += stands.length;
  seen.compensations += model.compensatedIn.size;
  seen.tariffChanges += documents.filter(({ stints }) => stints).length;
}

async function expectAsModel(elnota: Elnota, documents: readonly Document[], model: Model) {
  const [{ queries }, stands] = [elnota, await readLedger(elnota, model)];
  const { held, amounts } = model.bill();
  const { items: holds } = await queries.execute(new ListHolds({}));
  expect(holds.map(({ contract, period, reason }) => `${contract} ${period} ${reason}`).sort()).toEqual(
    held.map(({ contract, period }) => `${contract} ${period} missing-readings`).sort(),
  );
  // What was issued for a held period stands, though it went by facts that have since changed.
  type OfPeriod = (typeof held)[number];
  const isAmong = (some: readonly OfPeriod[]) => (of: OfPeriod) =>
    some.some(({ contract, period }) => contract === of.contract && period === of.period);
  for (const stand of stands.filter((one) => !isAmong(held)(one))) {
    const due = amounts.filter((one) => one.code === 'total' && isAmong([stand])(one));
    expect(sumOf([stand.difference, ...documents.filter(isAmong([stand])).map(owedBy)])).toBe(
      sumOf(due.map(({ amount, selfBilled }) => new Decimal(amount).times(selfBilled ? -1 : 1))),
    );
  }
  const issued = documents
    .filter((document) => !isAmong([...held, ...stands])(document))
    .flatMap(({ contract, period, customer, selfBilled, lines, vat, total }) =>
      [...lines, { code: 'vat', amount: vat }, { code: 'total', amount: total }].map((line) => {
        return { ...line, contract, period, customer, selfBilled };
      }),
    );
  expect(netOf(issued)).toEqual(netOf(amounts.filter((one) => !isAmong(stands)(one))));
  return holds;
}

const tablesOf = ({ store }: Elnota) => store.read((sql) => readModelRows(sql));

test.each(SEEDS)('seed %i ends as the model bills the final facts', async (seed) => {
  const dice = diceFrom(`simulation ${seed}`);
  let nowMs = Date.parse('2026-01-25T12:00Z');
  elnota = await startElnota(await openStore({ store: scratchPath('elnota.db'), clock: () => nowMs++ }), MODULES);
  const operator = new Operator(elnota, dice);
  await operator.start();
  for (let acts = 0; acts < ACTS; acts++, nowMs += DAY_MS) await operator.act();
  await operator.finish();
  await settle(elnota);
  await operator.decline();
  let documents = await billAll(elnota);
  tellFixedPowers(operator.model, documents);
  await expectAsModel(elnota, documents, operator.model);

  await operator.correctLastYear();
  documents = await billAll(elnota);
  const holds = await expectAsModel(elnota, documents, operator.model);

  await expectPaperwork(elnota, documents, operator.model);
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

  // A run's own folds mark contracts again, and the next run moves those marks on.
  expect((await settle(elnota)).issued).toBe(0);
  const incremental = await tablesOf(elnota);
  await elnota.commands.execute(new Rebuild(clerk));
  expect(await settle(elnota)).toMatchObject({ issued: 0, heldCount: holds.length });
  expect(await tablesOf(elnota)).toEqual(incremental);

  seen.cuts += operator.machine.cuts;
  seen.races += operator.machine.races;
  seen.holds += holds.length;
  seen.creditNotes += documents.filter(({ kind }) => kind === 'credit-note').length;
});

test('the runs met every kind of fault and act', () => {
  if (process.env.ELNOTA_SEEDS) console.info(seen);
  const { cuts, races, creditNotes, statements, ...rarer } = seen;
  for (const count of [cuts, races, creditNotes, statements]) expect(count).toBeGreaterThanOrEqual(SEEDS.length);
  for (const count of Object.values(rarer)) expect(count).toBeGreaterThanOrEqual(Math.floor(SEEDS.length / 10));
});
