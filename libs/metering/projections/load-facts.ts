import { groupBy, unique } from '#basics';
import type { Month } from '#calendar';
import type { EventLog, LoggedEvent, Sql } from '#event-store';
import { isRawStream } from '../rules/events';
import { Facts } from '../rules/values/facts';
import { completeFacts, type Ranking, rankingOf } from '../rules/values/ranking';
import { loadHeads, type PointMonth } from './hours-table';
import { loadMasterData } from './master-data.projection';
import { loadRawMonths } from './raw-months.projection';

type Log = Pick<EventLog, 'read'>;

/** While a page is projected, the tables do not yet know of its events. These are those events, by stream. */
type Page = ReadonlyMap<string, readonly LoggedEvent[]>;

/** Reads each stream as far as the read models have come, so that the facts agree with the rest of the snapshot. */
async function readLacking(sql: Sql, log: Log, facts: Facts, lacking: readonly string[], page: Page): Promise<void> {
  const stored = lacking.filter((stream) => !page.has(stream));
  const [raw, named] = [stored.filter(isRawStream), stored.filter((stream) => !isRawStream(stream))];
  const heads = [
    ...(raw.length > 0 ? await loadRawMonths(sql, 'stream', raw) : []),
    ...(named.length > 0 ? await loadHeads(sql, named) : []),
  ];
  for (const stream of lacking) {
    const recent = page.get(stream) ?? [];
    const through = recent[0] ? recent[0].revision - 1 : (heads.find((head) => head.stream === stream)?.revision ?? -1);
    facts.setStream(stream, through < 0 ? recent : [...(await log.read(stream, 0, through)), ...recent]);
  }
}

/** All that some months of one point follow from. */
export async function loadFacts(sql: Sql, log: Log, point: string, months: readonly Month[]): Promise<Facts> {
  const facts = new Facts(await loadMasterData(sql, [point]));
  const wanted = months.map((month) => ({ point, month }));
  await completeFacts(facts, wanted, (lacking) => readLacking(sql, log, facts, lacking, new Map()));
  return facts;
}

/** Ranks these months. The readings of only one point are held at a time, and `facts` has them until the next. */
export async function* loadRankings<T extends PointMonth>(
  sql: Sql,
  log: Log,
  wanted: readonly T[],
  page: Page = new Map(),
): AsyncGenerator<[wanted: T, ranking: Ranking, facts: Facts]> {
  if (wanted.length === 0) return;
  const facts = new Facts(await loadMasterData(sql, unique(wanted.map(({ point }) => point))));
  for (const own of groupBy(wanted, ({ point }) => point).values()) {
    await completeFacts(facts, own, (lacking) => readLacking(sql, log, facts, lacking, page));
    for (const one of own) yield [one, rankingOf(facts, one.point, one.month), facts];
    facts.forgetStreams();
  }
}
