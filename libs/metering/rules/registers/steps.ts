/** From a meter's counter to the energy between its registers. */
import { MINUTE_MS } from '#calendar';
import { wholeWh } from '../messages/energy';
import { maxWh } from '../reading';
import { rate, withoutMisreadings } from './misreadings';
import type { Dial } from './register';

/** The energy between two successive registers. */
export interface Step<D extends Dial> {
  readonly from: D;
  readonly to: D;
  readonly wh: number;
  /** A rollover that would be the highest interval gives no value, but estimates are scaled to it. */
  readonly isDoubtful: boolean;
}

/** Nothing is known of the time between two registers with different constants. */
function byConstant<D extends Dial>(registers: readonly D[]): D[][] {
  const runs: D[][] = [];
  for (const register of registers) {
    const run = runs.at(-1);
    if (run?.[0]?.constant === register.constant) run.push(register);
    else runs.push([register]);
  }
  return runs;
}

/** What the counter lost if it rolled over after this register. Without its digits, that is at the next power of ten. */
function rolloverWh({ dialWh }: Dial, digits: number | undefined): number {
  return 1000 * 10 ** (digits ?? String(Math.floor(dialWh / 1000)).length);
}

function stepsOfRun<D extends Dial>(run: readonly D[], digits: number | undefined): Step<D>[] {
  const registers = withoutMisreadings(run);
  let topRate = 0;
  for (let index = 1; index < registers.length; index++)
    topRate = Math.max(topRate, rate(registers[index - 1] as D, registers[index] as D));
  const steps: Step<D>[] = [];
  for (let index = 1; index < registers.length; index++) {
    const [from, to] = [registers[index - 1] as D, registers[index] as D];
    const dialWh = to.dialWh + (to.dialWh < from.dialWh ? rolloverWh(from, digits) : 0);
    const own = (dialWh - from.dialWh) / (to.atMs - from.atMs);
    // Each register is rounded rather than each difference, so that nothing is lost over time.
    const wh = wholeWh(dialWh * to.constant) - wholeWh(from.dialWh * from.constant);
    const isKnown =
      wh >= 0 && (own <= 2 * topRate || to.followsRollover) && wh <= maxWh((to.atMs - from.atMs) / MINUTE_MS);
    if (isKnown) steps.push({ from, to, wh, isDoubtful: own > topRate });
  }
  return steps;
}

/**
 * Takes one meter's registers for one channel, in order of time, and gives the steps whose energy is known. A fall is a
 * rollover if the energy that this implies is like that of the other intervals, and otherwise it leaves a gap.
 */
export function stepsOf<D extends Dial>(registers: readonly D[], digits?: number): Step<D>[] {
  return ([] as Step<D>[]).concat(...byConstant(registers).map((run) => stepsOfRun(run, digits)));
}
