import { MINUTE_MS } from '#calendar';
import { exactWh } from '../messages/energy';
import { type Channel, channelsOf } from '../reading';
import type { Delivered, Rank } from '../values/deliveries';

/** Up to this, a double holds a register times its constant exactly. */
export const MAX_REGISTER_WH = 1e14;

/** Where a meter's counter stood at an instant. */
export interface Dial {
  readonly atMs: number;
  /** As the meter shows it, without the constant. */
  readonly dialWh: number;
  readonly constant: number;
  /** Format 1 judged a rollover on arrival, by registers that it did not keep. */
  readonly followsRollover?: boolean;
}

export interface Register extends Dial, Rank {
  readonly channel: Channel;
  /** An installation's opening or closing register was not delivered. */
  readonly delivered?: Delivered;
}

/** Adds the delivery's registers to the list, and gives that. */
export function addRegisters(delivered: Delivered, registers: Register[] = []): Register[] {
  const { data, quality, registeredAtMs, arrival, item } = delivered;
  const { startMs, minutes, constant = 1 } = data;
  for (const [channel, dials] of channelsOf(data.dials ?? {})) {
    for (let index = 0; index < dials.length; index++) {
      const dialWh = dials[index] ?? null;
      const atMs = startMs + index * minutes * MINUTE_MS;
      if (dialWh !== null)
        registers.push({ channel, atMs, dialWh, constant, quality, registeredAtMs, arrival, item, delivered });
    }
  }
  for (const { wh, rolloverWh, ...old } of data.registers ?? []) {
    const [dialWh, followsRollover] = [exactWh(wh / old.constant), rolloverWh !== undefined];
    registers.push({ ...old, dialWh, followsRollover, quality, registeredAtMs, arrival, delivered });
  }
  return registers;
}
