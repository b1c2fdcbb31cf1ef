import { Explain, Rebuild, Replay, Verify } from '#audit';
import { groupBy, unique } from '#basics';
import { DAY_MS } from '#calendar';
import { type Elnota, openStore, startElnota } from '#elnota';
import { Approve, type Document, ListDocuments, ListHolds, Settle } from '#invoicing';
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
    const waiting = (await settle(elnota)).held.filter(({ reason }) => reason === 'needs-approval');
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

async function expectAsModel({ queries }: Elnota, documents: readonly Document[], model: Model) {
  const { held, amounts } = model.bill();
  const { items: holds } = await queries.execute(new ListHolds({}));
  expect(holds.map(({ contract, period, reason }) => `${contract} ${period} ${reason}`).sort()).toEqual(
    held.map(({ contract, period }) => `${contract} ${period} missing-readings`).sort(),
  );
  // What was issued for a held period stands, though it went by facts that have since changed.
  const issued = documents
    .filter((document) => !held.some((one) => one.contract === document.contract && one.period === document.period))
    .flatMap(({ contract, period, customer, selfBilled, lines, vat, total }) =>
      [...lines, { code: 'vat', amount: vat }, { code: 'total', amount: total }].map((line) => {
        return { ...line, contract, period, customer, selfBilled };
      }),
    );
  expect(netOf(issued)).toEqual(netOf(amounts));
  return holds;
}

const tablesOf = ({ store }: Elnota) => store.read((sql) => readModelRows(sql));

const seen = { cuts: 0, races: 0, creditNotes: 0, holds: 0 };

test.each(SEEDS)('seed %i ends as the model bills the final facts', async (seed) => {
  const dice = diceFrom(`simulation ${seed}`);
  let nowMs = Date.parse('2026-01-25T12:00Z');
  elnota = await startElnota(await openStore({ store: scratchPath('elnota.db'), clock: () => nowMs++ }), MODULES);
  const operator = new Operator(elnota, dice);
  await operator.start();
  for (let acts = 0; acts < ACTS; acts++, nowMs += DAY_MS) await operator.act();
  await operator.finish();
  let documents = await billAll(elnota);
  tellFixedPowers(operator.model, documents);
  await expectAsModel(elnota, documents, operator.model);

  await operator.correctLastYear();
  documents = await billAll(elnota);
  const holds = await expectAsModel(elnota, documents, operator.model);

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
  expect(await settle(elnota)).toMatchObject({ issued: 0, held: { length: holds.length } });
  expect(await tablesOf(elnota)).toEqual(incremental);

  seen.cuts += operator.machine.cuts;
  seen.races += operator.machine.races;
  seen.holds += holds.length;
  seen.creditNotes += documents.filter(({ kind }) => kind === 'credit-note').length;
});

test('the runs met cuts, races, corrections and holds', () => {
  if (process.env.ELNOTA_SEEDS) console.info(seen);
  const { holds, ...faults } = seen;
  for (const count of Object.values(faults)) expect(count).toBeGreaterThanOrEqual(SEEDS.length);
  expect(holds).toBeGreaterThanOrEqual(Math.floor(SEEDS.length / 10));
});
