import { groupBy, type Progress, unique } from '#basics';
import { dayAt, firstHourOf, type Hour, HOUR_MS } from '#calendar';
import { type Contract, findContracts, runsOn } from '#contracts';
import type { Sql, Store } from '#event-store';
import { loadPoints, meteredMonths, pointMonthOf, streamsOfPoints } from '#metering';
import { companyOf } from '#tariffs';
import type { Finding } from './rules/notice';
import { endOfMeasured, expectationOf, isSilent, type Sender, silenceOf } from './rules/silence';

const CONTRACTS_PER_BATCH = 200;

type CompanySender = Sender & { readonly company: string };

/** The end of each point's last measured hour. Months are read from the last backwards, and the last is usually enough. */
async function loadEnds(sql: Sql, points: readonly string[]): Promise<Map<string, Hour>> {
  const unread = groupBy(await streamsOfPoints(sql, points), (stream) => pointMonthOf(stream).point);
  const ends = new Map<string, Hour>();
  for (;;) {
    const next = [...unread].flatMap(([point, streams]) => (ends.has(point) ? [] : (streams.pop() ?? [])));
    if (next.length === 0) return ends;
    for (const month of await meteredMonths(sql, next)) {
      const end = endOfMeasured(month);
      if (end !== undefined) ends.set(month.point, end);
    }
  }
}

/** It is a summed point's parts that send. */
async function loadSenders(sql: Sql, running: readonly Contract[]): Promise<CompanySender[]> {
  const points = await loadPoints(sql, unique(running.map(({ meteringPoint }) => meteringPoint)));
  const partsOf = new Map(points.map(({ id, sumOf }) => [id, sumOf]));
  const senders = running.flatMap(({ meteringPoint, tariff, from }) =>
    (partsOf.get(meteringPoint) ?? [meteringPoint]).map((point) => ({
      point,
      company: companyOf(tariff),
      since: firstHourOf(from),
    })),
  );
  const ends = await loadEnds(sql, unique(senders.map(({ point }) => point)));
  return senders.map((sender) => ({ ...sender, end: ends.get(sender.point) }));
}

async function* allSenders(store: Store, nowMs: number, progress?: Progress): AsyncGenerator<CompanySender[]> {
  for (let after = '', count = 0; ;) {
    const contracts = await store.read((sql) => findContracts(sql, {}, after, CONTRACTS_PER_BATCH));
    const last = contracts.at(-1);
    if (!last) return;
    const running = contracts.filter((contract) => runsOn(contract, dayAt(nowMs)));
    yield await store.read((sql) => loadSenders(sql, running));
    count += contracts.length;
    progress?.('contracts checked for silence', count);
    after = last.id;
  }
}

/** Goes through the contracts once to see how far each company's points have come, and again for those that lag. */
export async function* silenceFindings(store: Store, progress?: Progress): AsyncGenerator<Finding[]> {
  const nowMs = store.clock();
  const now = Math.floor(nowMs / HOUR_MS);
  const companies = new Map<string, { ends: Hour[]; silent: number }>();
  for await (const senders of allSenders(store, nowMs, progress)) {
    for (const sender of senders) {
      const own = companies.get(sender.company) ?? { ends: [], silent: 0 };
      companies.set(sender.company, own);
      if (sender.end !== undefined) own.ends.push(sender.end);
      if (isSilent(sender, now)) own.silent++;
    }
  }
  if ([...companies.values()].every(({ silent }) => silent === 0)) return;
  const expected = new Map([...companies].map(([company, own]) => [company, expectationOf(company, own, now)]));
  yield [...expected.values()].flatMap(({ findings }) => findings);
  for await (const senders of allSenders(store, nowMs, progress))
    yield senders.flatMap((sender) => silenceOf(sender, expected.get(sender.company)?.until ?? 0));
}
