import { groupBy, unique } from '#basics';
import { HOUR_MS, monthAt, type Span, spanOfMonth } from '#calendar';
import type { EventLog, LoggedEvent, Sql } from '#event-store';
import { loadInvolvedFeeds } from './projections/hours-table';
import { loadInstallations } from './projections/master-data.projection';
import { readingsStream } from './rules/events';
import type { Feeds } from './rules/progress/feeds';
import { revisionsOf } from './rules/progress/stretches';
import type { Channel } from './rules/reading';
import { type MeterInUse, metersInUse } from './rules/registers/meters-in-use';
import { addRegisters, type Register } from './rules/registers/register';
import { deliveriesIn } from './rules/values/deliveries';

interface PointSpan extends Span {
  readonly point: string;
}

const streamAt = (point: string, hour: number): string => readingsStream(point, monthAt(hour * HOUR_MS));

/** Reads only the events that the month's feeds place in that hour. */
async function readRegistersAt(log: EventLog, feeds: Feeds | undefined, hour: number): Promise<Register[]> {
  const atMs = hour * HOUR_MS;
  const index = hour - spanOfMonth(monthAt(atMs)).first;
  const registers: Register[] = [];
  for (const { stream, lasting, hasRegisters } of feeds?.own ?? []) {
    const events: LoggedEvent[] = [];
    for (const [first, last] of hasRegisters ? revisionsOf(lasting, index, index + 1) : [])
      events.push(...(await log.read(stream, first, last)));
    for (const delivered of deliveriesIn(events, { fromMs: atMs, untilMs: atMs + HOUR_MS }))
      addRegisters(delivered, registers);
  }
  return registers.filter((register) => register.atMs === atMs);
}

/** Gives the meters of any of these points' spans. The log is read only when one that has registers is asked for. */
export async function loadMetersInUse(
  sql: Sql,
  log: EventLog,
  wanted: readonly PointSpan[],
): Promise<(of: PointSpan, channel: Channel) => Promise<MeterInUse[]>> {
  const installations = await loadInstallations(sql, 'point', unique(wanted.map(({ point }) => point)));
  const atPoint = groupBy(installations, ({ meteringPoint }) => meteringPoint);
  const streams = wanted.flatMap(({ point, first, end }) => [streamAt(point, first), streamAt(point, end)]);
  const feeds = await loadInvolvedFeeds(sql, unique(streams));
  return async ({ point, first, end }, channel) => {
    const registers: Register[] = [];
    for (const hour of feeds.size > 0 ? [first, end] : [])
      registers.push(...(await readRegistersAt(log, feeds.get(streamAt(point, hour)), hour)));
    return metersInUse(atPoint.get(point) ?? [], registers, channel, {
      fromMs: first * HOUR_MS,
      untilMs: end * HOUR_MS,
    });
  };
}
