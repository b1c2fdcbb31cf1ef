/** The meters that measured a delivery, each with its first and last register, as an invoice states them. */
import { uniqBy } from 'es-toolkit/array/uniqBy';
import { z } from 'zod';
import { Decimal } from '#basics';
import { instantText } from '#calendar';
import type { Installation } from '../master-data/installation';
import { endOf, type Lasting, overlap } from '../master-data/versions';
import type { Channel } from '../reading';
import { byRank } from '../values/deliveries';
import type { Register } from './register';

const dial = z.string().optional().describe('In kWh as the meter shows it, if it is known for that very instant.');

export const meterInUseSchema = z.object({
  meter: z.string().optional(),
  constant: z.string().describe('What the difference of the registers is multiplied by.'),
  from: z.string(),
  until: z.string(),
  firstRegister: dial,
  lastRegister: dial,
});
export type MeterInUse = z.infer<typeof meterInUseSchema>;

type Time = Required<Lasting>;

function inUse(meter: string | undefined, constant: number, time: Time, dials: (number | undefined)[]): MeterInUse {
  const [firstRegister, lastRegister] = dials.map((wh) =>
    wh === undefined ? wh : new Decimal(wh).dividedBy(1000).toString(),
  );
  const [from, until] = [instantText(time.fromMs), instantText(time.untilMs)];
  return { meter, constant: String(constant), from, until, firstRegister, lastRegister };
}

/** `registers` are those that the point has at the two ends of the time. An estimated one is left out. */
export function metersInUse(
  installations: readonly Installation[],
  registers: readonly Register[],
  channel: Channel,
  time: Time,
): MeterInUse[] {
  const read = registers.filter((one) => one.channel === channel && one.quality !== 'estimated').sort(byRank);
  const meterOf = (register: Register): string | undefined => register.delivered?.data.meterId;
  const dialAt = (atMs: number, meter: string | undefined): number | undefined =>
    read.find((one) => one.atMs === atMs && (meterOf(one) ?? meter) === meter)?.dialWh;
  const installed = installations.filter((one) => !one.cancelled && overlap(one, time));
  if (installed.length === 0) {
    return uniqBy(
      read.toSorted((a, b) => a.atMs - b.atMs),
      meterOf,
    ).map((one) =>
      inUse(meterOf(one), one.constant, time, [dialAt(time.fromMs, meterOf(one)), dialAt(time.untilMs, meterOf(one))]),
    );
  }
  return installed
    .sort((a, b) => a.fromMs - b.fromMs)
    .map((one) => {
      const own = { fromMs: Math.max(one.fromMs, time.fromMs), untilMs: Math.min(endOf(one), time.untilMs) };
      const opening = own.fromMs === one.fromMs ? one.opening?.[channel] : undefined;
      const closing = own.untilMs === one.untilMs ? one.closing?.[channel] : undefined;
      const dials = [opening ?? dialAt(own.fromMs, one.meter), closing ?? dialAt(own.untilMs, one.meter)];
      return inUse(one.meter, one.constant, own, dials);
    });
}
