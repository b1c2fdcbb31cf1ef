import { setImmediate } from 'node:timers/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, fieldProblem, groupBy, indexBy, NotFound, parse, type Problem, quoted } from '#basics';
import { instantText, normalTimeText } from '#calendar';
import { retryOnConflict, type Sql, Store } from '#event-store';
import {
  conflict,
  type Installation,
  InstallationRegistered,
  INSTALLATIONS_STREAM,
  loadInstallations,
  loadPoints,
} from '#metering';
import { Refusals, type Staged, type Staging } from '#staging';
import { Amendments, type Counts, type Imported, termsOf } from './amendments';
import { type MasterDataFile, type Stage, withStaged } from './stage-file';
import { cancelledBy, installationInputSchema, installationOf } from './rules/inputs';
import { INSTALLATION_LAYOUT } from './rules/layouts';

/** Adds or amends meters' installations by id. If one is refused, none is stored. */
export class ImportInstallations extends Command<Imported> {
  constructor(
    readonly file: MasterDataFile,
    readonly caller: Caller,
  ) {
    super();
  }
}

const keysOf = ({ meter, meteringPoint }: Installation): string[] => [`meter ${meter}`, `point ${meteringPoint}`];

function overlapOf(own: Installation, other: Installation, place?: string): Problem {
  const since = normalTimeText(instantText(Math.max(own.fromMs, other.fromMs)));
  const shared =
    own.meteringPoint === other.meteringPoint ? `the point ${own.meteringPoint}` : `the meter ${own.meter}`;
  const cause = `${own.id} overlaps ${other.id}${place ? ` in ${place}` : ''}: both have ${shared} at ${since}, normal time`;
  return fieldProblem('overlap', ['from'], cause);
}

/** A pair within the file is reported at the later of the two. */
async function checkBatch(
  sql: Sql,
  staging: Staging<Installation>,
  batch: readonly Staged<Installation>[],
  refusals: Refusals,
): Promise<void> {
  const points = batch.map(({ value }) => value.meteringPoint);
  const stored = [
    ...(await loadInstallations(
      sql,
      'meter',
      batch.map(({ value }) => value.meter),
    )),
    ...(await loadInstallations(sql, 'point', points)),
  ].filter(({ id }) => !staging.get(id));
  const standing = groupBy(
    stored.flatMap((one) => keysOf(one).map((key) => ({ key, one }))),
    ({ key }) => key,
  );
  const summed = new Set((await loadPoints(sql, points)).flatMap(({ id, sumOf }) => (sumOf ? id : [])));
  for (const entry of batch) {
    const { value: own } = entry;
    const earlier = keysOf(own).flatMap((key) => {
      const all = staging.having(key);
      return all.slice(
        0,
        all.findIndex(({ id }) => id === own.id),
      );
    });
    const others = [
      ...keysOf(own)
        .flatMap((key) => standing.get(key) ?? [])
        .map(({ one }) => ({ value: one, place: undefined })),
      ...earlier,
    ];
    const rival = others.find(({ value }) => conflict(own, value));
    if (rival) refusals.add(entry, [overlapOf(own, rival.value, rival.place)]);
    if (summed.has(own.meteringPoint) && !own.cancelled)
      refusals.add(entry, [
        fieldProblem('not-allowed', ['meteringPoint'], `${own.meteringPoint} is a summed point, which has no meter`),
      ]);
  }
}

@CommandHandler(ImportInstallations)
export class ImportInstallationsHandler implements ICommandHandler<ImportInstallations> {
  constructor(private readonly store: Store) {}

  async execute({ file, caller }: ImportInstallations): Promise<Imported> {
    const read = async (value: unknown, stage: Stage<Installation>): Promise<void> => {
      const cancelled = cancelledBy(value);
      const installation = cancelled
        ? await this.cancelled(cancelled)
        : installationOf(parse(installationInputSchema, value));
      stage(installation.id, installation, keysOf(installation));
    };
    const reading = { layout: INSTALLATION_LAYOUT, read, progress: caller.progress };
    const imported = await withStaged(file, reading, (staging) => retryOnConflict(() => this.import(staging, caller)));
    await this.store.readModels.catchUp(caller.progress);
    return imported;
  }

  private async cancelled(id: string): Promise<Installation> {
    const [stored] = await this.store.read((sql) => loadInstallations(sql, 'id', [id]));
    if (!stored) throw new NotFound(`id: there is no installation ${quoted(id)} to cancel`, ['id']);
    return { ...termsOf(stored), cancelled: true };
  }

  private async import(staging: Staging<Installation>, caller: Caller): Promise<Counts> {
    const { store } = this;
    const amendments = await Amendments.open<Installation>(store, INSTALLATIONS_STREAM, InstallationRegistered, caller);
    await store.read(async (sql) => {
      const refusals = new Refusals();
      let checked = 0;
      for (const batch of staging.batches()) {
        await checkBatch(sql, staging, batch, refusals);
        checked += batch.length;
        caller.progress?.('installations checked', checked, staging.count);
        await setImmediate(); // A service has requests to answer meanwhile.
      }
      refusals.refuseIfAny();
    }, caller.progress);

    // Amendments go first, so that an import which is cut off adds no meter where the old one still stands.
    for (const areAmendments of [true, false]) {
      for (const batch of staging.batches()) {
        const stored = indexBy(
          await store.read((sql) =>
            loadInstallations(
              sql,
              'id',
              batch.map(({ id }) => id),
            ),
          ),
          ({ id }) => id,
        );
        for (const { id, value } of batch)
          if (stored.has(id) === areAmendments) await amendments.add(value, stored.get(id));
      }
    }
    await amendments.flush();
    return amendments.counts;
  }
}
