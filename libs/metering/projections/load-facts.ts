import { groupBy, unique } from '#basics';
import type { Month } from '#calendar';
import type { LoggedEvent, Sql } from '#event-store';
import type { MasterData } from '../rules/master-data/master-data';
import { feedsOf } from '../rules/progress/feeds';
import { stampOf } from '../rules/progress/month-update';
import { Facts } from '../rules/values/facts';
import { completeFacts, quickRankingOf, type Ranking, rankingOf } from '../rules/values/ranking';
import type { MeteredMonth, PointMonth } from './hours-table';
import { loadMasterData } from './master-data.projection';
import { type Log, readReferenced, readWithLive } from './read-readings';

/** Gives a stream's events as they are now, which may be further than the read models have come. */
export type StreamReader = (stream: string) => Promise<readonly LoggedEvent[]>;

export function readerOf(log: Log): StreamReader {
  return (stream) => readWithLive(log, stream);
}

async function complete(facts: Facts, wanted: readonly PointMonth[], read: StreamReader): Promise<void> {
  await completeFacts(facts, wanted, async (lacking) => {
    for (const stream of lacking) facts.setStream(stream, await read(stream));
  });
}

/** All that some months of one point follow from. */
export async function loadFacts(
  masterData: MasterData,
  read: StreamReader,
  point: string,
  months: readonly Month[],
): Promise<Facts> {
  const facts = new Facts(masterData);
  await complete(
    facts,
    months.map((month) => ({ point, month })),
    read,
  );
  return facts;
}

/** Ranks these months. The readings of only one point are held at a time, and `facts` has them until the next. */
export async function* loadRankings<T extends PointMonth>(
  sql: Sql,
  read: StreamReader,
  wanted: readonly T[],
  rank = rankingOf,
): AsyncGenerator<[wanted: T, ranking: Ranking, facts: Facts]> {
  if (wanted.length === 0) return;
  const facts = new Facts(await loadMasterData(sql, unique(wanted.map(({ point }) => point))));
  for (const own of groupBy(wanted, ({ point }) => point).values()) {
    await complete(facts, own, read);
    for (const one of own) yield [one, rank(facts, one.point, one.month), facts];
    facts.forgetStreams();
  }
}

/** Ranks a stored month again from its references, and gives the stamp of what it found. A live stream may have gone on. */
export async function loadRankingOf(
  log: Log,
  { point, month, references }: MeteredMonth,
): Promise<[Ranking, stamp: string]> {
  const ranking = quickRankingOf(Facts.among(await readReferenced(log, references)), point, month);
  return [ranking, stampOf({ references: ranking.references, feeds: feedsOf(ranking, false) })];
}
