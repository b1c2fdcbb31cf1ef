/** A simulated head-end that knows only its meters, and sends each register as a record of its own. */
import { randomFrom } from '#basics';
import { addDays, type Day, DAY_MS, firstHourOf, HOUR_MS, instantText, MINUTE_MS } from '#calendar';
import {
  quartersOn,
  SIMULATED_CHANNELS,
  type SimulatedChannel,
  type SimulatedRecord,
  type Simulation,
  withFaults,
} from './load';

const QUARTER_MS = 15 * MINUTE_MS;
/** A meter is taken down at 10:23, and its successor is up at 10:31. */
const [DOWN_MS, UP_MS] = [10 * HOUR_MS + 23 * MINUTE_MS, 10 * HOUR_MS + 31 * MINUTE_MS];
/** A point that draws more than 63 A is metered through current transformers. */
const DIRECT_KW = 43;

/** What a meter has counted, in Wh and VArh after its constant. */
type Counted = Record<SimulatedChannel, number>;

interface Site {
  readonly point: string;
  readonly constant: number;
  readonly swapDay?: Day;
}

const startOf = (day: Day): number => firstHourOf(day) * HOUR_MS;
const meterOf = ({ point }: Site, isNew: boolean): string => `M${isNew ? 2 : 1}-${point}`.slice(-64);

function siteOf({ from, through, seed, peakKw, registers }: Simulation, point: string): Site {
  const random = randomFrom(`${seed} ${point} swap`);
  const days = (startOf(through) - startOf(from)) / DAY_MS + 1;
  const swapDay = random() < (registers?.swapRate ?? 0) ? addDays(from, Math.floor(random() * days)) : undefined;
  return { point, constant: peakKw > DIRECT_KW ? 40 : 1, swapDay };
}

/** The installations that place the simulation's meters, as `meters import` takes them. */
export function* simulatedInstallations(simulation: Simulation): Generator<object> {
  for (const meteringPoint of simulation.points) {
    const site = siteOf(simulation, meteringPoint);
    const { constant, swapDay } = site;
    const at = (sinceMs: number): string | undefined => swapDay && instantText(startOf(swapDay) + sinceMs);
    const installation = (meter: string, from?: string, until?: string): object => ({
      id: meter,
      meter,
      meteringPoint,
      constant,
      from,
      until,
    });
    yield installation(meterOf(site, false), instantText(startOf(simulation.from)), at(DOWN_MS));
    if (swapDay) yield installation(meterOf(site, true), at(UP_MS));
  }
}

/** A day's registers after its first midnight, with the swap readings if there is a swap. It advances `counted`. */
function* recordsOn(day: Day, site: Site, counted: Counted, simulation: Simulation): Generator<SimulatedRecord> {
  const { seed, peakKw, faultRate, from, registers: faults } = simulation;
  const random = randomFrom(`${seed} ${site.point} ${day}`);
  const quarters = quartersOn(day, peakKw, random);
  const read = (sinceMs: number): Generator<SimulatedRecord> => {
    const { swapDay, constant } = site;
    const key = meterOf(site, swapDay !== undefined && startOf(day) + sinceMs >= startOf(swapDay) + UP_MS);
    const isGlitch = sinceMs > 0 && sinceMs % QUARTER_MS === 0 && random() < (faults?.glitchRate ?? 0);
    const dials = SIMULATED_CHANNELS.map(
      (channel) => [channel, [isGlitch ? 0 : counted[channel] / (1000 * constant)]] as const,
    );
    const message = {
      meterId: key,
      start: instantText(startOf(day) + sinceMs),
      resolution: 'PT15M',
      registers: Object.fromEntries(dials),
    };
    return withFaults({ key, value: JSON.stringify(message) }, faultRate, random);
  };
  if (day === from) yield* read(0);
  for (let endMs = QUARTER_MS; endMs <= DAY_MS; endMs += QUARTER_MS) {
    for (const channel of SIMULATED_CHANNELS) counted[channel] += quarters[channel][endMs / QUARTER_MS - 1] ?? 0;
    if (day === site.swapDay && endMs > DOWN_MS && endMs < UP_MS) {
      yield* read(DOWN_MS);
      for (const channel of SIMULATED_CHANNELS) counted[channel] = 1000 * site.constant;
      yield* read(UP_MS);
    } else yield* read(endMs);
  }
}

/** Day by day, and within a day meter by meter. A late day comes after the meter's next one. */
export function* streamRegisters(simulation: Simulation): Generator<SimulatedRecord> {
  const { points, from, through, seed, registers } = simulation;
  const meters = points.map((point) => ({
    counted: { activeImport: 52_000_000, reactiveImport: 9_000_000 },
    site: siteOf(simulation, point),
    late: [] as SimulatedRecord[],
  }));
  for (let day = from; day <= through; day = addDays(day, 1)) {
    for (const meter of meters) {
      const { site, counted, late } = meter;
      const records = [...recordsOn(day, site, counted, simulation)];
      const isLate = day < through && randomFrom(`${seed} ${site.point} ${day} late`)() < (registers?.lateRate ?? 0);
      meter.late = isLate ? records : [];
      yield* isLate ? late : [...records, ...late];
    }
  }
}
