/** Whatever the order of arrival, the stored hours are those of all the facts, and those of the events that they refer to. */
import { HOUR_MS, MINUTE_MS } from '#calendar';
import { type Draft, headOf, nextEvent } from '#event-store';
import * as metering from '#metering';
import { diceFrom, type Dice } from '../simulation/dice';
import { wholeLog } from '../stores/fixtures';
import { clerk, grid } from '../support/grid';

const { Facts, hoursOf, monthsOfPoint, rankingOf, readReferenced, RecordReadings, RetractReadings } = metering;
const FEBRUARY_MS = Date.parse('2025-02-01T00:00:00+01:00');
const [POINTS, METERS, MONTHS] = [
  ['P', 'Q', 'SUM'],
  ['A', 'B'],
  ['2024-12', '2025-01', '2025-02', '2025-03'],
];

/** A time within five hours of the turn of the month, or now and then a week from it. */
const timeOf = (dice: Dice, stepMs: number) =>
  FEBRUARY_MS +
  dice.between((-5 * HOUR_MS) / stepMs, (5 * HOUR_MS) / stepMs) * stepMs +
  dice.pick([0, 0, 0, 0, 0, -168, 168]) * HOUR_MS;

function readingOf(dice: Dice): metering.Reading {
  const minutes = dice.pick([15, 60, 60] as const);
  const [startMs, length] = [timeOf(dice, minutes * MINUTE_MS), dice.pick([1, 1, 3, 8, 120])];
  const dialAt = (index: number) =>
    dice.chance(0.05) ? dice.pick([0, 9e7]) : 1e7 + (startMs - FEBRUARY_MS) / 3600 + (index * minutes * 1000) / 60;
  const list = (valueAt: (index: number) => number) => ({
    activeImport: Array.from({ length }, (_, index) => Math.round(valueAt(index))),
  });
  return {
    ...dice.pick([
      { point: dice.pick(POINTS) },
      { point: 'P', meterId: 'A' },
      { meterId: dice.pick(METERS) },
      { meterId: dice.pick(METERS) },
    ]),
    ...(dice.chance(0.6) ? { wh: {}, dials: list(dialAt) } : { wh: list(() => dice.between(0, 999)) }),
    ...{
      startMs,
      minutes,
      quality: dice.pick(['measured', 'measured', 'estimated'] as const),
      registeredAtMs: dice.between(1, 5),
    },
  };
}

/** Master data goes straight into the log, so that installations can also overlap, as after an import that was cut off. */
function masterDataOf(dice: Dice): [stream: string, { draft(data: any): Draft }, key: string, object] {
  const [fromMs, untilMs] = [timeOf(dice, MINUTE_MS), timeOf(dice, MINUTE_MS) + 1000].sort();
  const cancelled = dice.chance(0.15) || undefined;
  const id = dice.pick(['1', '2', '3']);
  if (dice.chance(0.2))
    return ['points', metering.PointRegistered, 'sum', { id: 'SUM', sumOf: dice.pick([['P', 'Q'], ['P'], undefined]) }];
  if (dice.chance(0.3)) {
    const meteringPoint = dice.pick(POINTS);
    return [
      'outages',
      metering.OutageRegistered,
      `outage ${meteringPoint}`,
      { id: 'O', meteringPoint, fromMs, untilMs, cancelled },
    ];
  }
  const time = dice.pick([
    { fromMs: 0 },
    { fromMs: 0, untilMs },
    { fromMs, opening: { activeImport: 9e6 } },
    { fromMs, untilMs },
  ]);
  const place = { meter: dice.pick(METERS), meteringPoint: dice.pick(['P', 'Q']), constant: dice.pick([1, 40]) };
  return ['installations', metering.InstallationRegistered, id, { id, ...place, ...time, cancelled }];
}

const shown = (hours: metering.MonthHours) => {
  const { wh = [], state = [] } = hours.activeImport ?? {};
  return [...state].flatMap((own, hour) => (own === 0 ? [] : `${hour} ${wh[hour]} ${own}`));
};

it.each(Array.from({ length: Number(process.env.ELNOTA_ORDERS ?? 25) }, (_, seed) => seed))('seed %i', async (seed) => {
  const dice = diceFrom(`any order ${seed}`);
  const { store, commands } = await grid();
  const versions = new Map<string, object>();
  for (let step = 0; step < 40; step++) {
    if (dice.chance(0.3)) {
      const [stream, type, key, data] = masterDataOf(dice);
      const draft = type.draft({ ...data, was: versions.get(key) });
      versions.set(key, data);
      await store.log.append([nextEvent(await headOf(store.log, stream), draft, store.stamp(clerk))]);
    } else if (dice.chance(0.1)) {
      const [from, through] = [timeOf(dice, HOUR_MS), FEBRUARY_MS + 200 * HOUR_MS].map((ms) =>
        new Date(ms).toISOString(),
      );
      const delivery = dice.chance(0.5) ? `d:${dice.between(0, step)}` : undefined;
      const request = { point: dice.pick(['P', 'Q']), from: from!, through: through!, delivery, reason: 'Wrong' };
      await commands
        .execute(new RetractReadings(request, clerk))
        .catch((error) => expect(error.message).toContain('no such values'));
    } else
      await commands.execute(
        new RecordReadings([{ id: `d:${step}`, receivedAtMs: 1, reading: readingOf(dice) }], clerk),
      );
    if (dice.chance(0.4) && step < 39) continue;

    const facts = Facts.among(await wholeLog(store.log));
    for (const point of POINTS) {
      const stored = await store.read((sql) => monthsOfPoint(sql, point));
      for (const month of MONTHS) {
        const [own, expected] = [
          stored.find((one) => one.month === month),
          shown(hoursOf(rankingOf(facts, point, month))),
        ];
        expect([step, point, month, shown(own?.hours ?? {})]).toEqual([step, point, month, expected]);
        const referenced = Facts.among(await readReferenced(store.log, own?.references ?? []));
        expect([step, point, month, shown(hoursOf(rankingOf(referenced, point, month)))]).toEqual([
          step,
          point,
          month,
          expected,
        ]);
      }
    }
  }
});
