/** Finds the registers at which a counter has left its course for a while: a lone 0, or tenfold for some rows. */
import type { Dial } from './register';

/** A counter that is not back on its course within this many registers has not been misread. */
export const MAX_MISREAD = 100;
/** A misread counter may show Wh in place of kWh, but nothing larger. */
const MAX_SCALE = 1000;

export function rate(from: Dial, to: Dial): number {
  return (to.dialWh - from.dialWh) / (to.atMs - from.atMs);
}

/** Some registers in a row that may be misread, and the two around them. */
interface Excursion {
  readonly before: Dial;
  readonly inside: readonly Dial[];
  readonly after: Dial;
}

function endsOf({ inside }: Excursion): [first: Dial, last: Dial] {
  return [inside[0] as Dial, inside.at(-1) as Dial];
}

/** A dip that climbs by more than the counter gained across it is a restart. */
function climbsAtMostTheGain(excursion: Excursion): boolean {
  const [first, last] = endsOf(excursion);
  return last.dialWh - first.dialWh <= excursion.after.dialWh - excursion.before.dialWh;
}

/** Whether one factor brings the registers back between their neighbours. */
function isScaled(excursion: Excursion): boolean {
  const [{ before, after }, [first, last]] = [excursion, endsOf(excursion)];
  const isPossible = before.dialWh > 0 && last.dialWh <= MAX_SCALE * after.dialWh;
  return isPossible && last.dialWh * before.dialWh <= first.dialWh * after.dialWh;
}

/** A steady climb is no leap, or else each day of a counter that restarts at midnight would be one. */
function isLeap(excursion: Excursion): boolean {
  const { before, inside } = excursion;
  const jump = rate(before, inside[0] as Dial);
  const isSudden = inside.slice(1).every((to, index) => jump > 2 * rate(inside[index] as Dial, to));
  return isSudden && (climbsAtMostTheGain(excursion) || isScaled(excursion));
}

/** The registers from a fall on, if the counter comes back. */
function dipAfter(before: Dial, coming: readonly Dial[]): Excursion | undefined {
  const length = coming.findIndex(({ dialWh }) => dialWh >= before.dialWh);
  const after = coming[length];
  const dip = after && { before, inside: coming.slice(0, length), after };
  return dip && climbsAtMostTheGain(dip) ? dip : undefined;
}

/** The registers up to a fall, if the counter has only come back down. */
function leapBefore(past: readonly Dial[], after: Dial): Excursion | undefined {
  const index = past.findLastIndex(({ dialWh }) => dialWh <= after.dialWh);
  const before = past[index];
  const leap = before && { before, inside: past.slice(index + 1), after };
  return leap && isLeap(leap) ? leap : undefined;
}

/** A small fall can be read as either. The shorter is taken, and of equals the one that leaves the lower peak. */
function isDipLikelier(dip: Excursion, leap: Excursion): boolean {
  if (dip.inside.length !== leap.inside.length) return dip.inside.length < leap.inside.length;
  const peak = ({ before, after }: Excursion): number => Math.max(rate(before, after), 0);
  return Math.max(peak(dip), rate(leap.before, dip.before)) <= Math.max(peak(leap), rate(leap.after, dip.after));
}

/** Takes one counter's registers in order of time, and leaves out those that were misread. */
export function withoutMisreadings<D extends Dial>(registers: readonly D[]): D[] {
  const kept: D[] = [];
  for (let index = 0; index < registers.length; index++) {
    const last = kept[kept.length - 1];
    const register = registers[index] as D;
    if (last && register.dialWh < last.dialWh) {
      const dip = dipAfter(last, registers.slice(index, index + MAX_MISREAD + 1));
      const leap = leapBefore(kept.slice(-MAX_MISREAD - 1), register);
      if (dip && (!leap || isDipLikelier(dip, leap))) {
        index += dip.inside.length - 1;
        continue;
      }
      kept.length -= leap?.inside.length ?? 0;
    }
    kept.push(register);
  }
  return kept;
}
