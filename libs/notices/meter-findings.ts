import { chunks, groupBy, type Progress, unique } from '#basics';
import { addMonths, monthsBetween } from '#calendar';
import { type Contract, ContractRegistered, findContracts, loadContracts } from '#contracts';
import type { Sql, Store } from '#event-store';
import {
  type Changes,
  loadOutages,
  loadPoints,
  loadSums,
  loadUnplaced,
  meteredMonths,
  MONTHS_OF_HISTORY,
  nameOfMonth,
  type PointMonth,
  pointMonthOf,
  readingsStream,
  streamsOf,
  streamsOfPoints,
} from '#metering';
import { loadSuspects, productionAmong } from '#rating';
import { loadPriceList } from '#tariffs';
import { changesFor } from './changes';
import type { Finding } from './rules/notice';
import { drawnWithoutContract, readingsAtSum, unknownMeter } from './rules/unbillable';
import { zerosIn } from './rules/zeros';

const POINT_MONTHS_PER_BATCH = 200;

const pointsOf = (months: readonly PointMonth[]): string[] => unique(months.map(({ point }) => point));

/** A part's own suspect hours are found when it is checked itself. A month's first hour of each kind raises the notice. */
async function suspectHours(sql: Sql, wanted: readonly PointMonth[]): Promise<Finding[]> {
  const suspectsOf = await loadSuspects(sql, wanted, { allSpikes: true });
  return wanted.flatMap(({ point, month }) => {
    const own = suspectsOf({ point, month }).filter((suspect) => suspect.point === point);
    return [...groupBy(own, ({ check }) => check)].map(([kind, [first]]) => {
      return { kind, period: month, meteringPoint: point, text: `${first?.text}: check the meter` };
    });
  });
}

/** Gives a point's consumption contracts, with those of the summed points that it is a part of. */
async function loadConsumption(sql: Sql, points: readonly string[]): Promise<(point: string) => Contract[]> {
  const sums = await loadSums(sql, points);
  const all = await loadContracts(sql, 'point', unique([...points, ...sums.map(({ summed }) => summed)]));
  const production = new Set(productionAmong(all, await loadPriceList(sql)));
  const onPoint = groupBy(
    all.filter((contract) => !production.has(contract)),
    ({ meteringPoint }) => meteringPoint,
  );
  return (point) =>
    [point, ...sums.flatMap(({ part, summed }) => (part === point ? summed : []))].flatMap(
      (one) => onPoint.get(one) ?? [],
    );
}

async function oddMonths(sql: Sql, wanted: readonly PointMonth[]): Promise<Finding[]> {
  const points = pointsOf(wanted);
  const history = ({ point, month }: PointMonth): string[] =>
    monthsBetween(addMonths(month, -MONTHS_OF_HISTORY), month).map((each) => readingsStream(point, each));
  const metered = groupBy(await meteredMonths(sql, unique(wanted.flatMap(history))), ({ point }) => point);
  const summed = new Set((await loadPoints(sql, points)).flatMap(({ id, sumOf }) => (sumOf ? id : [])));
  const atSums = await streamsOf(sql, 'point', [...summed]);
  const outages = groupBy(await loadOutages(sql, points), ({ meteringPoint }) => meteringPoint);
  const consumptionAt = await loadConsumption(sql, points);
  // A store that is being filled has readings and no contracts yet, which is no reason for a notice at every point.
  const hasContracts = (await findContracts(sql, {}, '', 1)).length > 0;
  return wanted.flatMap(({ point, month }) => {
    const months = (metered.get(point) ?? []).filter((one) => history({ point, month }).includes(nameOfMonth(one)));
    const own = months.find((one) => one.month === month);
    if (summed.has(point)) return atSums.includes(readingsStream(point, month)) ? readingsAtSum(point, month) : [];
    if (!own) return [];
    return [
      ...zerosIn(month, { point, months, outages: outages.get(point) }),
      ...(hasContracts ? drawnWithoutContract(point, own, consumptionAt(point)) : []),
    ];
  });
}

/** A new contract or capacity bears on all of a point's months. */
async function monthsToCheck(sql: Sql, { months, touches, kept }: Changes): Promise<PointMonth[]> {
  const points = [...touches.points, ...ContractRegistered.among(kept).map(({ data }) => data.meteringPoint)];
  const touched = months.map(({ point, month }) => readingsStream(point, month));
  return unique([...touched, ...(await streamsOfPoints(sql, unique(points)))]).map(pointMonthOf);
}

async function unknownMeters(sql: Sql, { log }: Store, streams: readonly string[]): Promise<Finding[]> {
  return (await loadUnplaced(sql, log, streams)).map(unknownMeter);
}

/** What looks wrong in the readings that have come since the last look. */
export async function* meterFindings(store: Store, progress?: Progress): AsyncGenerator<Finding[]> {
  for await (const changes of changesFor('meters', store, progress)) {
    for (const some of chunks(await store.read((sql) => monthsToCheck(sql, changes)), POINT_MONTHS_PER_BATCH))
      yield await store.read(async (sql) => [...(await suspectHours(sql, some)), ...(await oddMonths(sql, some))]);
    const { rawStreams, meters } = changes.touches;
    for (const some of chunks(rawStreams, POINT_MONTHS_PER_BATCH))
      yield await store.read((sql) => unknownMeters(sql, store, some));
    for (const some of chunks(meters, POINT_MONTHS_PER_BATCH))
      yield await store.read(async (sql) => unknownMeters(sql, store, await streamsOf(sql, 'meter', some)));
  }
}
