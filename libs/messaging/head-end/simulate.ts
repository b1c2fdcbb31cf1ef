/** A simulated head-end, the system that collects readings from meters. */
import { mapValues } from 'es-toolkit/object/mapValues';
import { randomFrom } from '#basics';
import { addDays, firstHourOf, hourText } from '#calendar';
import { quartersOn, type SimulatedRecord, type Simulation, withFaults } from './load';
import { streamRegisters } from './registers';

/** A message per point and day, day by day. */
function* streamDays({ points, from, through, seed, peakKw, faultRate }: Simulation): Generator<SimulatedRecord> {
  for (let day = from; day <= through; day = addDays(day, 1)) {
    for (const key of points) {
      const random = randomFrom(`${seed} ${key} ${day}`);
      const channels = mapValues(quartersOn(day, peakKw, random), (quarters) => quarters.map((wh) => wh / 1000));
      const message = { meteringPoint: key, start: hourText(firstHourOf(day)), resolution: 'PT15M', channels };
      yield* withFaults({ key, value: JSON.stringify(message) }, faultRate, random);
    }
  }
}

/** Both ways of sending give the same hours, but for those that a glitch takes. */
export function simulate(simulation: Simulation): Generator<SimulatedRecord> {
  return simulation.registers ? streamRegisters(simulation) : streamDays(simulation);
}
