import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, fieldProblem, indexBy, parse, type Problem, unique } from '#basics';
import { billedTwice, loadContracts } from '#contracts';
import { retryOnConflict, type Sql, Store } from '#event-store';
import { loadPoints, loadSums, type MeteringPoint, PointRegistered, POINTS_STREAM } from '#metering';
import { loadPriceList } from '#tariffs';
import { Refusals, type Staging } from '#staging';
import { eraseAddresses, setAddresses } from './addresses';
import { Amendments, type Counts, type Imported } from './amendments';
import { type MasterDataFile, type Stage, withStaged } from './stage-file';
import { type PointInput, pointInputSchema } from './rules/inputs';
import { POINT_LAYOUT } from './rules/layouts';

/** Adds or amends metering points by id. If one is refused, none is stored. */
export class ImportPoints extends Command<Imported> {
  constructor(
    readonly file: MasterDataFile,
    readonly caller: Caller,
  ) {
    super();
  }
}

const SUMMED = 'summed';
const partKey = (part: string): string => `part ${part}`;

function read(value: unknown, stage: Stage<PointInput>): void {
  const point = parse(pointInputSchema, value);
  stage(point.id, point, point.sumOf && [SUMMED, ...point.sumOf.map(partKey)]);
}

/** The summed points that have any of these as a part, once the file is stored. */
async function sumsOf(sql: Sql, staging: Staging<PointInput>, parts: readonly string[]): Promise<string[]> {
  const stored = (await loadSums(sql, parts)).flatMap(({ summed }) => (staging.get(summed) ? [] : summed));
  return unique([...stored, ...parts.flatMap((part) => staging.having(partKey(part)).map(({ id }) => id))]);
}

async function problemsOfSum(
  sql: Sql,
  staging: Staging<PointInput>,
  { id, sumOf = [] }: PointInput,
): Promise<Problem[]> {
  const stored = indexBy(await loadPoints(sql, sumOf), (point) => point.id);
  const summedParts = sumOf.filter((part) => (staging.get(part)?.value ?? stored.get(part))?.sumOf);
  const rivals = [...sumOf, ...(await sumsOf(sql, staging, sumOf))].filter((point) => point !== id);
  const [own, others] = [await loadContracts(sql, 'point', [id]), await loadContracts(sql, 'point', rivals)];
  const prices = await loadPriceList(sql);
  return [
    ...summedParts.map((part) =>
      fieldProblem('not-allowed', ['sumOf'], `${part} is a summed point, and cannot be a part`),
    ),
    ...(await sumsOf(sql, staging, [id]))
      .filter((summed) => !staging.get(summed))
      .map((summed) => fieldProblem('not-allowed', ['sumOf'], `${id} is a part of ${summed}, and cannot be summed`)),
    ...own
      .flatMap((contract) => billedTwice(contract, others, prices) ?? [])
      .map((cause) => fieldProblem('overlap', ['sumOf'], cause)),
  ];
}

@CommandHandler(ImportPoints)
export class ImportPointsHandler implements ICommandHandler<ImportPoints> {
  constructor(private readonly store: Store) {}

  async execute({ file, caller }: ImportPoints): Promise<Imported> {
    const reading = { layout: POINT_LAYOUT, read, progress: caller.progress };
    const imported = await withStaged(file, reading, (staging) => retryOnConflict(() => this.import(staging, caller)));
    await this.store.readModels.catchUp(caller.progress);
    return imported;
  }

  private async import(staging: Staging<PointInput>, caller: Caller): Promise<Counts> {
    const { store } = this;
    const amendments = await Amendments.open<MeteringPoint>(store, POINTS_STREAM, PointRegistered, caller);
    await store.read(async (sql) => {
      const refusals = new Refusals();
      for (const entry of staging.having(SUMMED)) refusals.add(entry, await problemsOfSum(sql, staging, entry.value));
      refusals.refuseIfAny();
    }, caller.progress);

    let readdressed = 0;
    for (const batch of staging.batches()) {
      const points = batch.map(({ value }) => value);
      const stored = indexBy(
        await store.read((sql) =>
          loadPoints(
            sql,
            batch.map(({ id }) => id),
          ),
        ),
        ({ id }) => id,
      );
      const moved = new Set([
        ...(await setAddresses(
          store,
          points.flatMap(({ id, address }) => (address ? { id, address } : [])),
          caller,
        )),
        ...(await eraseAddresses(
          store,
          points.flatMap(({ id, address }) => (address === null ? id : [])),
          caller,
        )),
      ]);
      for (const { address, ...point } of points)
        if (!(await amendments.add(point, stored.get(point.id))) && moved.has(point.id)) readdressed++;
    }
    await amendments.flush();
    const { added, amended, unchanged } = amendments.counts;
    return { added, amended: amended + readdressed, unchanged: unchanged - readdressed };
  }
}
