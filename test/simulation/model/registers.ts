/** The hours that raw registers give, worked out one hour at a time. Every register here is hourly, and is sent once. */
import type { InstallationTerms } from '../meters';
import type { Message } from '../world';
import type { Channel } from './price-sheets';

const HOUR_MS = 3_600_000;

export interface RankedHour {
  readonly channel: Channel;
  readonly hour: number;
  readonly wh: number;
  readonly registeredAtMs: number;
}

export function hoursFromRegisters(
  installations: readonly InstallationTerms[],
  messages: readonly Message[],
): RankedHour[] {
  const registers = new Map<string, { dial: number; registeredAtMs: number }>();
  const wanted = new Map<string, [Channel, number]>();
  for (const { meterId, startMs, registeredAtMs, dials = {} } of messages.map(({ reading }) => reading)) {
    for (const [channel, values] of Object.entries(dials) as [Channel, number[]][]) {
      for (const [index, dial] of values.entries()) {
        const hour = startMs / HOUR_MS + index;
        // These counters never stand at 0, so a 0 is a misreading.
        if (dial > 0) registers.set(`${meterId} ${channel} ${hour * HOUR_MS}`, { dial, registeredAtMs });
        for (const each of [hour - 1, hour]) wanted.set(`${channel} ${each}`, [channel, each]);
      }
    }
  }
  return [...wanted.values()].flatMap(([channel, hour]) => {
    const parts = installations.flatMap(({ meter, constant, from, until = '2100-01-01', opening, closing }) => {
      const [start, end] = [
        Math.max(hour * HOUR_MS, Date.parse(from)),
        Math.min((hour + 1) * HOUR_MS, Date.parse(until)),
      ];
      const read = (ms: number, stated: number | undefined) =>
        ms % HOUR_MS === 0
          ? registers.get(`${meter} ${channel} ${ms}`)
          : { dial: Math.round(1000 * stated!), registeredAtMs: 0 };
      const [first, last] = [read(start, opening?.[channel]), read(end, closing?.[channel])];
      const wh = first && last ? (last.dial - first.dial) * constant : NaN;
      return start < end ? { wh, registeredAtMs: Math.max(first?.registeredAtMs ?? 0, last?.registeredAtMs ?? 0) } : [];
    });
    const wh = parts.reduce((sum, part) => sum + part.wh, 0);
    const registeredAtMs = Math.max(...parts.map((part) => part.registeredAtMs));
    return parts.length === 0 || Number.isNaN(wh) ? [] : { channel, hour, wh, registeredAtMs };
  });
}
