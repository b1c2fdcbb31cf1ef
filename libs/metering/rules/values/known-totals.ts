import { groupBy } from '#basics';
import { HOUR_MS, type Month } from '#calendar';
import { monthOfStream } from '../events';
import { instantOfMinute } from '../hours/hours';
import type { Installation } from '../master-data/installation';
import { endOf, type Lasting, overlap } from '../master-data/versions';
import type { Channel } from '../reading';
import { type Counter, installedCounters, namedCounters } from '../registers/counters';
import type { Register } from '../registers/register';
import type { Facts, StreamFacts } from './facts';
import type { Piece } from './ranked-reading';
import { type Source, sourcesOf, timeOfMonth } from './sources';

/** The times at which a person has taken back something that a meter gave. */
function retractedTimes({ retractions, deliveries }: StreamFacts, channel: Channel): Lasting[] {
  const estimates = new Set(
    deliveries.flatMap(({ event, quality }) => (quality === 'estimated' ? event.revision : [])),
  );
  return retractions.flatMap(({ event, data: { values, derived = [] } }) => {
    const month = monthOfStream(event.stream);
    return [
      ...values.filter(({ revision }) => !estimates.has(revision)),
      ...derived.map((value) => ({ ...value, from: value.minute, until: value.minute + value.minutes })),
    ]
      .filter((range) => range.channel === channel)
      .map(({ from, until }) => ({ fromMs: instantOfMinute(from, month), untilMs: instantOfMinute(until, month) }));
  });
}

function piecesOf({ steps }: Counter): Piece[] {
  return steps.map(({ from, to, wh }) => ({ fromMs: from.atMs, untilMs: to.atMs, wh }));
}

/** Nothing is drawn in the minutes between two installations, unless a whole hour lies between them. */
function pausesBetween(installations: readonly Installation[]): Piece[] {
  return installations.slice(1).flatMap(({ fromMs: untilMs }, index) => {
    const fromMs = endOf(installations[index] as Installation);
    const isShort = Math.floor(untilMs / HOUR_MS) <= Math.ceil(fromMs / HOUR_MS);
    return fromMs < untilMs && isShort ? { fromMs, untilMs, wh: 0 } : [];
  });
}

/**
 * The energy between successive registers of a point in these consecutive months, for estimates to be scaled to. Each list
 * is in order of time. A total that reaches into a retraction is left out, since it would bring that energy back.
 */
export function knownTotals(facts: Facts, point: string, months: readonly Month[], channel: Channel): Piece[][] {
  const all = months.map((month) => sourcesOf(facts, point, month));
  const [named, installed] = [all.map((sources) => sources.named), all.flatMap((sources) => sources.installed)];
  const registersOf = (some: readonly Source[]): Register[] =>
    some.flatMap(({ stream }) =>
      stream.registers.filter((one) => one.channel === channel && one.quality !== 'estimated'),
    );
  const [first = '', last = first] = [months[0], months.at(-1)];
  const within = { fromMs: timeOfMonth(first).fromMs, untilMs: timeOfMonth(last).untilMs };
  const byInstallation = groupBy(installed, ({ installation }) => installation);
  const ofInstallations = [...byInstallation]
    .flatMap(([installation, own]) =>
      installedCounters(installation, { raw: registersOf(own), named: registersOf(named) }, within),
    )
    .flatMap((counter) => (counter.channel === channel ? piecesOf(counter) : []))
    .concat(pausesBetween([...byInstallation.keys()]))
    .sort((a, b) => a.fromMs - b.fromMs);
  const retracted = [...named, ...installed].flatMap(({ stream }) => retractedTimes(stream, channel));
  return [ofInstallations, ...namedCounters(registersOf(named)).map(piecesOf)].map((pieces) =>
    pieces.filter((piece) => !retracted.some((time) => overlap(piece, time))),
  );
}
