import { MINUTE_MS } from '#calendar';
import { coversRegister, type Installation } from '../master-data/installation';
import { overlap } from '../master-data/versions';
import { channelsOf } from '../reading';
import { addRegisters } from '../registers/register';
import type { Delivered } from './deliveries';

/** Raw values and registers from a time at which their meter stood nowhere. */
export interface Unplaced {
  readonly fromMs: number;
  readonly untilMs: number;
  readonly count: number;
}

export function joined(all: readonly Unplaced[]): Unplaced | undefined {
  if (all.length === 0) return undefined;
  return all.reduce((a, b) => ({
    fromMs: Math.min(a.fromMs, b.fromMs),
    untilMs: Math.max(a.untilMs, b.untilMs),
    count: a.count + b.count,
  }));
}

/** What none of the meter's installations covers of these deliveries. */
export function unplacedAmong(
  deliveries: readonly Delivered[],
  installations: readonly Installation[],
): Unplaced | undefined {
  const values = deliveries.flatMap(({ data: { startMs, minutes, wh } }) =>
    channelsOf(wh).flatMap(([, list]) =>
      list.flatMap((value, index) => {
        const fromMs = startMs + index * minutes * MINUTE_MS;
        const time = { fromMs, untilMs: fromMs + minutes * MINUTE_MS, count: 1 };
        return value === null || installations.some((installation) => overlap(installation, time)) ? [] : time;
      }),
    ),
  );
  const registers = deliveries
    .flatMap((delivered) => addRegisters(delivered))
    .filter(({ atMs }) => !installations.some((installation) => coversRegister(installation, atMs)))
    .map(({ atMs }) => ({ fromMs: atMs, untilMs: atMs, count: 1 }));
  return joined([...values, ...registers]);
}
